;; RUN: wasm-hone %s --duplicate-function-elimination -g -S -o - | filecheck %s

(module
  ;; Callers become equal once their callees are, and recursion is no obstacle.
  ;; CHECK:      (func $main (;
  ;; CHECK-NEXT: call $outer
  ;; CHECK-NEXT: call $outer
  ;; CHECK-NEXT: call $calls_other
  ;; CHECK-NOT:  _copy
  (func $main (export "main") (call $outer) (call $outer_copy) (call $calls_other))
  (func $outer (call $inner) (nop))
  (func $outer_copy (call $inner_copy) (nop))
  (func $calls_other (call $main) (nop))
  (func $inner (call $inner))
  (func $inner_copy (call $inner_copy))

  ;; The host can compare exports, so these stay two functions.
  ;; CHECK:      (func $first (;
  ;; CHECK:      (func $second (;
  ;; CHECK-NEXT: call $first
  (func $first (export "first") (result f64) (f64.const 1))
  (func $second (export "second") (result f64) (f64.const 1)))
