;; Zero and negative zero are different constants.
;; RUN: wasm-hone wast "--opt=--code-folding --optimize-instructions --rse --shorten-constants"  %s
;; RUN: wasm-hone wast --opt=-Oz  %s
;; RUN: wasm-hone wast --opt=-O3  %s

(module
  (func (export "arms") (param $c i32) (result f64) (if (result f64) (local.get $c) (then (f64.const 0)) (else (f64.const -0))))
  (func (export "select") (param $c i32) (result f32) (select (f32.const 0) (f32.const -0) (local.get $c)))
  (func (export "initial") (result f64) (local $x f64) (local.set $x (f64.const -0)) (local.get $x)))
(assert_return (invoke "arms" (i32.const 0)) (f64.const -0))
(assert_return (invoke "arms" (i32.const 1)) (f64.const 0))
(assert_return (invoke "select" (i32.const 0)) (f32.const -0))
(assert_return (invoke "initial") (f64.const -0))
