;; Functions that differ only in the sign of a zero are not the same.
;; RUN: wasm-hone wast --opt=--duplicate-function-elimination %s

(module
  (func $plus (result f64) (f64.const 0))
  (func $minus (result f64) (f64.const -0))
  (func (export "both") (result f64 f64) (call $plus) (call $minus)))

(assert_return (invoke "both") (f64.const 0) (f64.const -0))
