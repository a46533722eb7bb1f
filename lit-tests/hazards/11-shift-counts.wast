;; Shift counts are taken modulo the width, one shift at a time.
;; RUN: wasm-hone wast "--opt=--optimize-instructions --value-numbering"  %s
;; RUN: wasm-hone wast --opt=-Oz  %s
;; RUN: wasm-hone wast --opt=-O3  %s

(module
  (func (export "left") (param $x i32) (result i32) (i32.shl (i32.shl (local.get $x) (i32.const 20)) (i32.const 12)))
  (func (export "signed") (param $x i32) (result i32) (i32.shr_s (i32.shr_s (local.get $x) (i32.const 20)) (i32.const 13)))
  (func (export "wraps") (param $x i64) (result i64) (i64.shl (i64.shl (local.get $x) (i64.const 65)) (i64.const 32)))
  (func (export "bits") (param $x i32) (result i32) (local $y i32)
    (local.set $y (i32.shr_u (local.get $x) (i32.const 56)))
    (i32.and (local.get $y) (i32.const 15)))
  (func (export "narrowed") (param $x i32) (result i32)
    (i32.wrap_i64 (i64.shl (i64.extend_i32_u (local.get $x)) (i64.const 32)))))
(assert_return (invoke "left" (i32.const 1)) (i32.const 0))
(assert_return (invoke "signed" (i32.const -8)) (i32.const -1))
(assert_return (invoke "wraps" (i64.const 1)) (i64.const 0x200000000))
(assert_return (invoke "bits" (i32.const -1)) (i32.const 15))
(assert_return (invoke "narrowed" (i32.const 1)) (i32.const 0))
