;; scripts/refresh-checks wrote the CHECK lines.
;; RUN: wasm-hone %s --value-numbering --vacuum --no-stack-ir -S -o - | filecheck %s

;; CHECK:      (module
;; CHECK-NEXT:   (type (;0;) (func (param i32)))
;; CHECK-NEXT:   (type (;1;) (func (param i32 i32) (result i32)))
;; CHECK-NEXT:   (type (;2;) (func (result i32)))
;; CHECK-NEXT:   (type (;3;) (func))
;; CHECK-NEXT:   (type (;4;) (func (param i32 i32)))
;; CHECK-NEXT:   (import "env" "get" (func $get (;0;) (type 2) (result i32)))
;; CHECK-NEXT:   (import "env" "use" (func $use (;1;) (type 0) (param i32)))
;; CHECK-NEXT:   (memory (;0;) 1)
(module
  (import "env" "get" (func $get (result i32)))
  (import "env" "use" (func $use (param i32)))
  (memory 1)
  ;; CHECK-NEXT:   (func $constants-and-copies (;2;) (type 0) (param $p i32)
  ;; CHECK-NEXT:     (local $a i32) (local $b i32)
  ;; CHECK-NEXT:     (local.set $a
  ;; CHECK-NEXT:       (i32.const 6))
  ;; CHECK-NEXT:     (local.set $b
  ;; CHECK-NEXT:       (local.get $p))
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (i32.const 42))
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (local.get $p))
  ;; CHECK-NEXT:   )
  (func $constants-and-copies (param $p i32) (local $a i32) (local $b i32)
    (local.set $a (i32.const 6)) (local.set $b (local.get $p))
    (call $use (i32.mul (local.get $a) (i32.const 7))) (call $use (local.get $b)))
  ;; CHECK-NEXT:   (func $not-a-constant-that-a-loop-changes (;3;) (type 3)
  ;; CHECK-NEXT:     (local $i i32)
  ;; CHECK-NEXT:     (local.set $i
  ;; CHECK-NEXT:       (i32.const 1))
  ;; CHECK-NEXT:     (loop $again
  ;; CHECK-NEXT:       (call $use
  ;; CHECK-NEXT:         (local.get $i))
  ;; CHECK-NEXT:       (local.set $i
  ;; CHECK-NEXT:         (i32.const 2))
  ;; CHECK-NEXT:       (br $again))
  ;; CHECK-NEXT:   )
  (func $not-a-constant-that-a-loop-changes (local $i i32)
    (local.set $i (i32.const 1))
    (loop $again (call $use (local.get $i)) (local.set $i (i32.const 2)) (br $again)))
  ;; CHECK-NEXT:   (func $repeats-across-blocks (;4;) (type 0) (param $p i32)
  ;; CHECK-NEXT:     (local i32)
  ;; CHECK-NEXT:     (if ;; label = @1
  ;; CHECK-NEXT:       (local.tee 1
  ;; CHECK-NEXT:         (i32.mul
  ;; CHECK-NEXT:           (local.get $p)
  ;; CHECK-NEXT:           (i32.const 100000)))
  ;; CHECK-NEXT:       (then
  ;; CHECK-NEXT:         (call $use
  ;; CHECK-NEXT:           (local.get 1))))
  ;; CHECK-NEXT:   )
  (func $repeats-across-blocks (param $p i32)
    (if (i32.mul (local.get $p) (i32.const 100000))
      (then (call $use (i32.mul (local.get $p) (i32.const 100000))))))
  ;; CHECK-NEXT:   (func $not-from-one-arm-to-after (;5;) (type 0) (param $p i32)
  ;; CHECK-NEXT:     (if ;; label = @1
  ;; CHECK-NEXT:       (call $get)
  ;; CHECK-NEXT:       (then
  ;; CHECK-NEXT:         (call $use
  ;; CHECK-NEXT:           (i32.mul
  ;; CHECK-NEXT:             (local.get $p)
  ;; CHECK-NEXT:             (i32.const 100000)))))
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (i32.mul
  ;; CHECK-NEXT:         (local.get $p)
  ;; CHECK-NEXT:         (i32.const 100000)))
  ;; CHECK-NEXT:   )
  (func $not-from-one-arm-to-after (param $p i32)
    (if (call $get) (then (call $use (i32.mul (local.get $p) (i32.const 100000)))))
    (call $use (i32.mul (local.get $p) (i32.const 100000))))
  ;; CHECK-NEXT:   (func $a-load-of-what-was-stored (;6;) (type 1) (param $p i32) (param $v i32) (result i32)
  ;; CHECK-NEXT:     (i32.store offset=4
  ;; CHECK-NEXT:       (local.get $p)
  ;; CHECK-NEXT:       (local.get $v))
  ;; CHECK-NEXT:     (i32.store offset=8
  ;; CHECK-NEXT:       (local.get $p)
  ;; CHECK-NEXT:       (i32.const 0))
  ;; CHECK-NEXT:     (local.get $v)
  ;; CHECK-NEXT:   )
  (func $a-load-of-what-was-stored (param $p i32) (param $v i32) (result i32)
    (i32.store offset=4 (local.get $p) (local.get $v))
    (i32.store offset=8 (local.get $p) (i32.const 0))
    (i32.load offset=4 (local.get $p)))
  ;; CHECK-NEXT:   (func $not-past-a-store-that-may-overlap (;7;) (type 1) (param $p i32) (param $q i32) (result i32)
  ;; CHECK-NEXT:     (i32.store
  ;; CHECK-NEXT:       (local.get $p)
  ;; CHECK-NEXT:       (i32.const 1))
  ;; CHECK-NEXT:     (i32.store
  ;; CHECK-NEXT:       (local.get $q)
  ;; CHECK-NEXT:       (i32.const 2))
  ;; CHECK-NEXT:     (i32.load
  ;; CHECK-NEXT:       (local.get $p))
  ;; CHECK-NEXT:   )
  (func $not-past-a-store-that-may-overlap (param $p i32) (param $q i32) (result i32)
    (i32.store (local.get $p) (i32.const 1))
    (i32.store (local.get $q) (i32.const 2))
    (i32.load (local.get $p)))
  ;; CHECK-NEXT:   (func $a-branch-decides-a-later-one (;8;) (type 4) (param $i i32) (param $n i32)
  ;; CHECK-NEXT:     (if ;; label = @1
  ;; CHECK-NEXT:       (i32.ge_u
  ;; CHECK-NEXT:         (local.get $i)
  ;; CHECK-NEXT:         (local.get $n))
  ;; CHECK-NEXT:       (then
  ;; CHECK-NEXT:         (unreachable)))
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (i32.const 1))
  ;; CHECK-NEXT:   )
  (func $a-branch-decides-a-later-one (param $i i32) (param $n i32)
    (if (i32.ge_u (local.get $i) (local.get $n)) (then (unreachable)))
    (if (i32.lt_u (local.get $i) (local.get $n)) (then (call $use (i32.const 1))) (else (call $use (i32.const 2)))))
  ;; CHECK-NEXT:   (func $known-bits (;9;) (type 0) (param $p i32)
  ;; CHECK-NEXT:     (local $byte i32)
  ;; CHECK-NEXT:     (local.set $byte
  ;; CHECK-NEXT:       (i32.load8_u
  ;; CHECK-NEXT:         (local.get $p)))
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (local.get $byte))
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (i32.and
  ;; CHECK-NEXT:         (local.get $byte)
  ;; CHECK-NEXT:         (i32.const 127)))
  ;; CHECK-NEXT:   )
  ;; CHECK-NEXT: )
  (func $known-bits (param $p i32) (local $byte i32)
    (local.set $byte (i32.load8_u (local.get $p)))
    (call $use (i32.and (local.get $byte) (i32.const 255)))
    (call $use (i32.and (local.get $byte) (i32.const 127))))
)
