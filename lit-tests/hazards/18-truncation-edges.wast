;; Truncation folds, or traps, exactly at the edges of the range.
;; RUN: wasm-hone wast "--opt=--optimize-instructions --value-numbering"  %s
;; RUN: wasm-hone wast --opt=-Oz  %s
;; RUN: wasm-hone wast --opt=-O3  %s

(module
  (func (export "lowest") (result i32) (i32.trunc_f64_s (f64.const -2147483648.9)))
  (func (export "too-low") (result i32) (i32.trunc_f64_s (f64.const -2147483649)))
  (func (export "almost-minus-one") (result i32) (i32.trunc_f32_u (f32.const -0.9)))
  (func (export "too-high") (result i64) (i64.trunc_f64_s (f64.const 9223372036854775808))))
(assert_return (invoke "lowest") (i32.const 0x80000000))
(assert_trap (invoke "too-low") "integer overflow")
(assert_return (invoke "almost-minus-one") (i32.const 0))
(assert_trap (invoke "too-high") "integer overflow")
