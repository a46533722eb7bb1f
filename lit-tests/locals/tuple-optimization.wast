;; RUN: wasm-hone wast --opt=--tuple-optimization %s
;; RUN: wasm-hone wast --opt=-O2 %s
;; Each member reads the local that the other is stored in.
(module
  (type $gc (struct))
  (func (export "swap") (param $a i32) (param $b i32) (result i32 i32)
    (block (result i32 i32) (local.get $b) (local.get $a))
    (local.set $b)
    (local.set $a)
    (local.get $a)
    (local.get $b)))
(assert_return (invoke "swap" (i32.const 1) (i32.const 2)) (i32.const 2) (i32.const 1))
