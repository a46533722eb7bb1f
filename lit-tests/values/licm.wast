;; scripts/refresh-checks wrote the CHECK lines.
;; RUN: wasm-hone %s --licm --no-stack-ir -S -o - | filecheck %s

;; CHECK:      (module
;; CHECK-NEXT:   (type (;0;) (func (param i32)))
;; CHECK-NEXT:   (type (;1;) (func (param i32 i32) (result i32)))
;; CHECK-NEXT:   (type (;2;) (func (result i32)))
;; CHECK-NEXT:   (import "env" "get" (func $get (;0;) (type 2) (result i32)))
;; CHECK-NEXT:   (import "env" "use" (func $use (;1;) (type 0) (param i32)))
;; CHECK-NEXT:   (memory (;0;) 1)
(module
  (import "env" "get" (func $get (result i32)))
  (import "env" "use" (func $use (param i32)))
  (memory 1)
  ;; CHECK-NEXT:   (func $a-load-at-the-start (;2;) (type 1) (param $p i32) (param $n i32) (result i32)
  ;; CHECK-NEXT:     (local $sum i32) (local i32)
  ;; CHECK-NEXT:     (local.set 3
  ;; CHECK-NEXT:       (i32.load
  ;; CHECK-NEXT:         (local.get $p)))
  ;; CHECK-NEXT:     (loop $again
  ;; CHECK-NEXT:       (local.set $sum
  ;; CHECK-NEXT:         (i32.add
  ;; CHECK-NEXT:           (local.get $sum)
  ;; CHECK-NEXT:           (local.get 3)))
  ;; CHECK-NEXT:       (br_if $again
  ;; CHECK-NEXT:         (local.tee $n
  ;; CHECK-NEXT:           (i32.sub
  ;; CHECK-NEXT:             (local.get $n)
  ;; CHECK-NEXT:             (i32.const 1)))))
  ;; CHECK-NEXT:     (local.get $sum)
  ;; CHECK-NEXT:   )
  (func $a-load-at-the-start (param $p i32) (param $n i32) (result i32) (local $sum i32)
    (loop $again
      (local.set $sum (i32.add (local.get $sum) (i32.load (local.get $p))))
      (br_if $again (local.tee $n (i32.sub (local.get $n) (i32.const 1)))))
    (local.get $sum))
  ;; CHECK-NEXT:   (func $not-a-load-after-an-exit (;3;) (type 1) (param $p i32) (param $n i32) (result i32)
  ;; CHECK-NEXT:     (local $sum i32)
  ;; CHECK-NEXT:     (block $out
  ;; CHECK-NEXT:       (loop $again
  ;; CHECK-NEXT:         (br_if $out
  ;; CHECK-NEXT:           (i32.eqz
  ;; CHECK-NEXT:             (local.tee $n
  ;; CHECK-NEXT:               (i32.sub
  ;; CHECK-NEXT:                 (local.get $n)
  ;; CHECK-NEXT:                 (i32.const 1)))))
  ;; CHECK-NEXT:         (local.set $sum
  ;; CHECK-NEXT:           (i32.add
  ;; CHECK-NEXT:             (local.get $sum)
  ;; CHECK-NEXT:             (i32.load
  ;; CHECK-NEXT:               (local.get $p))))
  ;; CHECK-NEXT:         (br $again)))
  ;; CHECK-NEXT:     (local.get $sum)
  ;; CHECK-NEXT:   )
  (func $not-a-load-after-an-exit (param $p i32) (param $n i32) (result i32) (local $sum i32)
    (block $out (loop $again
      (br_if $out (i32.eqz (local.tee $n (i32.sub (local.get $n) (i32.const 1)))))
      (local.set $sum (i32.add (local.get $sum) (i32.load (local.get $p))))
      (br $again)))
    (local.get $sum))
  ;; CHECK-NEXT:   (func $arithmetic-but-not-a-load-past-a-call (;4;) (type 0) (param $p i32)
  ;; CHECK-NEXT:     (local i32)
  ;; CHECK-NEXT:     (local.set 1
  ;; CHECK-NEXT:       (i32.mul
  ;; CHECK-NEXT:         (i32.add
  ;; CHECK-NEXT:           (local.get $p)
  ;; CHECK-NEXT:           (i32.const 3))
  ;; CHECK-NEXT:         (local.get $p)))
  ;; CHECK-NEXT:     (loop $again
  ;; CHECK-NEXT:       (call $use
  ;; CHECK-NEXT:         (i32.load
  ;; CHECK-NEXT:           (local.get $p)))
  ;; CHECK-NEXT:       (call $use
  ;; CHECK-NEXT:         (local.get 1))
  ;; CHECK-NEXT:       (br $again))
  ;; CHECK-NEXT:   )
  ;; CHECK-NEXT: )
  (func $arithmetic-but-not-a-load-past-a-call (param $p i32)
    (loop $again
      (call $use (i32.load (local.get $p)))
      (call $use (i32.mul (i32.add (local.get $p) (i32.const 3)) (local.get $p)))
      (br $again)))
)
