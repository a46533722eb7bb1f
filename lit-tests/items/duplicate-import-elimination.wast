;; RUN: wasm-hone %s --duplicate-import-elimination -g -S -o - | filecheck %s

(module
  ;; CHECK:      (func $first
  ;; CHECK-NEXT: (func $other_type
  ;; CHECK-NEXT: (func $exported
  (import "env" "f" (func $first))
  (import "env" "f" (func $second))
  (import "env" "f" (func $other_type (param i32)))
  (import "env" "f" (func $exported))
  (export "f" (func $exported))
  ;; CHECK:      call $first
  (func (call $second)))
