;; scripts/refresh-checks wrote the CHECK lines.
;; RUN: wasm-hone %s --simplify-locals --no-stack-ir -S -o - | filecheck %s

;; CHECK:      (module
;; CHECK-NEXT:   (type (;0;) (func (param i32)))
;; CHECK-NEXT:   (type (;1;) (func))
;; CHECK-NEXT:   (type (;2;) (func (result i32)))
;; CHECK-NEXT:   (import "env" "get" (func $get (;0;) (type 2) (result i32)))
;; CHECK-NEXT:   (import "env" "use" (func $use (;1;) (type 0) (param i32)))
;; CHECK-NEXT:   (memory (;0;) 1)
(module
  (import "env" "get" (func $get (result i32)))
  (import "env" "use" (func $use (param i32)))
  (memory 1)
  ;; CHECK-NEXT:   (func $one-read (;2;) (type 1)
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (call $get))
  ;; CHECK-NEXT:   )
  (func $one-read (local $x i32)
    (local.set $x (call $get)) (call $use (local.get $x)))
  ;; CHECK-NEXT:   (func $two-reads (;3;) (type 1)
  ;; CHECK-NEXT:     (local $x i32)
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (local.tee $x
  ;; CHECK-NEXT:         (call $get)))
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (local.get $x))
  ;; CHECK-NEXT:   )
  (func $two-reads (local $x i32)
    (local.set $x (call $get)) (call $use (local.get $x)) (call $use (local.get $x)))
  ;; CHECK-NEXT:   (func $pure-values-enter-an-arm (;4;) (type 0) (param $p i32)
  ;; CHECK-NEXT:     (if ;; label = @1
  ;; CHECK-NEXT:       (call $get)
  ;; CHECK-NEXT:       (then
  ;; CHECK-NEXT:         (call $use
  ;; CHECK-NEXT:           (i32.add
  ;; CHECK-NEXT:             (local.get $p)
  ;; CHECK-NEXT:             (i32.const 1)))))
  ;; CHECK-NEXT:   )
  (func $pure-values-enter-an-arm (param $p i32) (local $x i32)
    (local.set $x (i32.add (local.get $p) (i32.const 1)))
    (if (call $get) (then (call $use (local.get $x)))))
  ;; CHECK-NEXT:   (func $calls-do-not (;5;) (type 0) (param $p i32)
  ;; CHECK-NEXT:     (local $x i32)
  ;; CHECK-NEXT:     (local.set $x
  ;; CHECK-NEXT:       (call $get))
  ;; CHECK-NEXT:     (if ;; label = @1
  ;; CHECK-NEXT:       (local.get $p)
  ;; CHECK-NEXT:       (then
  ;; CHECK-NEXT:         (call $use
  ;; CHECK-NEXT:           (local.get $x))))
  ;; CHECK-NEXT:   )
  (func $calls-do-not (param $p i32) (local $x i32)
    (local.set $x (call $get))
    (if (local.get $p) (then (call $use (local.get $x)))))
  ;; CHECK-NEXT:   (func $not-past-a-store (;6;) (type 0) (param $p i32)
  ;; CHECK-NEXT:     (local $x i32)
  ;; CHECK-NEXT:     (local.set $x
  ;; CHECK-NEXT:       (i32.load
  ;; CHECK-NEXT:         (local.get $p)))
  ;; CHECK-NEXT:     (i32.store
  ;; CHECK-NEXT:       (local.get $p)
  ;; CHECK-NEXT:       (i32.const 0))
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (local.get $x))
  ;; CHECK-NEXT:   )
  (func $not-past-a-store (param $p i32) (local $x i32)
    (local.set $x (i32.load (local.get $p))) (i32.store (local.get $p) (i32.const 0)) (call $use (local.get $x)))
  ;; CHECK-NEXT:   (func $not-into-a-loop (;7;) (type 0) (param $p i32)
  ;; CHECK-NEXT:     (local $x i32)
  ;; CHECK-NEXT:     (local.set $x
  ;; CHECK-NEXT:       (i32.mul
  ;; CHECK-NEXT:         (local.get $p)
  ;; CHECK-NEXT:         (local.get $p)))
  ;; CHECK-NEXT:     (loop $again
  ;; CHECK-NEXT:       (call $use
  ;; CHECK-NEXT:         (local.get $x))
  ;; CHECK-NEXT:       (br $again))
  ;; CHECK-NEXT:   )
  ;; CHECK-NEXT: )
  (func $not-into-a-loop (param $p i32) (local $x i32)
    (local.set $x (i32.mul (local.get $p) (local.get $p)))
    (loop $again (call $use (local.get $x)) (br $again)))
)
