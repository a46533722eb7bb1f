;; scripts/refresh-checks wrote the CHECK lines.
;; RUN: wasm-hone %s --rse --no-stack-ir -S -o - | filecheck %s

;; CHECK:      (module
;; CHECK-NEXT:   (type (;0;) (func (param i32)))
;; CHECK-NEXT:   (type (;1;) (func))
;; CHECK-NEXT:   (type (;2;) (func (result i32)))
;; CHECK-NEXT:   (import "env" "get" (func $get (;0;) (type 2) (result i32)))
;; CHECK-NEXT:   (import "env" "use" (func $use (;1;) (type 0) (param i32)))
(module
  (import "env" "get" (func $get (result i32)))
  (import "env" "use" (func $use (param i32)))
  ;; CHECK-NEXT:   (func $locals-start-at-zero (;2;) (type 1)
  ;; CHECK-NEXT:     (local $x i32)
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (local.get $x))
  ;; CHECK-NEXT:   )
  (func $locals-start-at-zero (local $x i32)
    (local.set $x (i32.const 0)) (call $use (local.get $x)))
  ;; CHECK-NEXT:   (func $not-in-a-loop-that-writes-it (;3;) (type 1)
  ;; CHECK-NEXT:     (local $x i32)
  ;; CHECK-NEXT:     (loop $again
  ;; CHECK-NEXT:       (local.set $x
  ;; CHECK-NEXT:         (i32.const 0))
  ;; CHECK-NEXT:       (call $use
  ;; CHECK-NEXT:         (local.get $x))
  ;; CHECK-NEXT:       (local.set $x
  ;; CHECK-NEXT:         (call $get))
  ;; CHECK-NEXT:       (br $again))
  ;; CHECK-NEXT:   )
  (func $not-in-a-loop-that-writes-it (local $x i32)
    (loop $again (local.set $x (i32.const 0)) (call $use (local.get $x)) (local.set $x (call $get)) (br $again)))
  ;; CHECK-NEXT:   (func $not-a-parameter (;4;) (type 0) (param $x i32)
  ;; CHECK-NEXT:     (local.set $x
  ;; CHECK-NEXT:       (i32.const 0))
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (local.get $x))
  ;; CHECK-NEXT:   )
  ;; CHECK-NEXT: )
  (func $not-a-parameter (param $x i32)
    (local.set $x (i32.const 0)) (call $use (local.get $x)))
)
