;; A constant does not cross an ordering, and bounds at the ends of the range fold right.
;; RUN: wasm-hone wast "--opt=--optimize-instructions"  %s
;; RUN: wasm-hone wast --opt=-Oz  %s
;; RUN: wasm-hone wast --opt=-O3  %s

(module
  (func (export "signed") (param $x i32) (result i32) (i32.lt_s (i32.add (local.get $x) (i32.const 1)) (i32.const 5)))
  (func (export "unsigned") (param $x i32) (result i32) (i32.lt_u (i32.add (local.get $x) (i32.const 1)) (i32.const 5)))
  (func (export "below-min") (param $x i32) (result i32) (i32.lt_s (local.get $x) (i32.const 0x80000000)))
  (func (export "above-max") (param $x i32) (result i32) (i32.gt_s (local.get $x) (i32.const 0x7fffffff)))
  (func (export "top-half") (param $x i32) (result i32) (i32.ge_u (local.get $x) (i32.const 0x80000000))))
(assert_return (invoke "signed" (i32.const 0x7fffffff)) (i32.const 1))
(assert_return (invoke "unsigned" (i32.const -1)) (i32.const 1))
(assert_return (invoke "below-min" (i32.const 0)) (i32.const 0))
(assert_return (invoke "above-max" (i32.const 0x80000000)) (i32.const 0))
(assert_return (invoke "top-half" (i32.const 0x7fffffff)) (i32.const 0))
(assert_return (invoke "top-half" (i32.const 0x80000000)) (i32.const 1))
