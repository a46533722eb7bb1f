;; RUN: wasm-hone wast --opt=--denan %s

(module
  (memory 1)
  (data (i32.const 0) "\ff\ff\ff\ff\ff\ff\ff\ff")
  (global $nan f64 (f64.const nan))
  (func (export "divide") (param f32 f32) (result f32) (f32.div (local.get 0) (local.get 1)))
  (func (export "param") (param f64) (result f64) (local.get 0))
  (func (export "constant") (result f32) (f32.const -nan))
  (func (export "load") (result f64) (f64.load (i32.const 0)))
  (func (export "vector") (param v128) (result v128) (f32x4.sqrt (local.get 0)))
  ;; Integers with the bits of a NaN go too, as they do in wasm-opt.
  (func (export "mask") (param v128) (result v128) (i32x4.eq (local.get 0) (local.get 0)))
  (export "global" (global $nan)))
(assert_return (invoke "divide" (f32.const 0) (f32.const 0)) (f32.const 0))
(assert_return (invoke "divide" (f32.const 1) (f32.const 0)) (f32.const inf))
(assert_return (invoke "param" (f64.const nan)) (f64.const 0))
(assert_return (invoke "param" (f64.const -0)) (f64.const -0))
(assert_return (invoke "constant") (f32.const 0))
(assert_return (invoke "load") (f64.const 0))
(assert_return (get "global") (f64.const 0))
(assert_return (invoke "vector" (v128.const f32x4 4 4 4 9)) (v128.const f32x4 2 2 2 3))
(assert_return (invoke "vector" (v128.const f32x4 4 4 4 -1)) (v128.const f32x4 0 0 0 0))
(assert_return (invoke "mask" (v128.const i32x4 1 2 3 4)) (v128.const i32x4 0 0 0 0))
