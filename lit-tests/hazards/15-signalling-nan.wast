;; Arithmetic that looks like an identity still quiets a NaN.
;; RUN: wasm-hone wast "--opt=--optimize-instructions"  %s
;; RUN: wasm-hone wast --opt=-Oz  %s
;; RUN: wasm-hone wast --opt=-O3  %s

(module
  (func (export "mul") (param $x f32) (result f32) (f32.mul (local.get $x) (f32.const 1)))
  (func (export "div") (param $x f32) (result f32) (f32.div (local.get $x) (f32.const 1)))
  (func (export "sub") (param $x f64) (result f64) (f64.sub (local.get $x) (f64.const 0)))
  (func (export "folded") (result f32) (f32.div (f32.const 0) (f32.const 0))))
(assert_return (invoke "mul" (f32.const nan:0x200000)) (f32.const nan:arithmetic))
(assert_return (invoke "div" (f32.const nan:0x200000)) (f32.const nan:arithmetic))
(assert_return (invoke "sub" (f64.const nan:0x4000000000000)) (f64.const nan:arithmetic))
(assert_return (invoke "folded") (f32.const nan:canonical))
