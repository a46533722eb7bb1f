;; With a NaN, an ordering and its mirror are both false.
;; RUN: wasm-hone wast "--opt=--remove-unused-brs --optimize-instructions --value-numbering"  %s
;; RUN: wasm-hone wast --opt=-Oz  %s
;; RUN: wasm-hone wast --opt=-O3  %s

(module
  (func (export "not-less") (param $a f32) (result i32) (i32.eqz (f32.lt (local.get $a) (f32.const 0))))
  (func (export "branch") (param $a f64) (result i32) (local $r i32)
    (block $out (br_if $out (f64.lt (local.get $a) (f64.const 0)))
      (local.set $r (i32.add (f64.ge (local.get $a) (f64.const 0)) (i32.const 10))))
    (local.get $r)))
(assert_return (invoke "not-less" (f32.const nan)) (i32.const 1))
(assert_return (invoke "branch" (f64.const nan)) (i32.const 10))
