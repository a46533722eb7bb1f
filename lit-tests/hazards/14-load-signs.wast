;; A load changes its sign only for its one use, and never if it is atomic.
;; RUN: wasm-hone wast "--opt=--simplify-locals --optimize-instructions"  %s
;; RUN: wasm-hone wast --opt=-Oz  %s
;; RUN: wasm-hone wast --opt=-O3  %s

(module
  (memory 1 1 shared)
  (data (i32.const 0) "\ff")
  (func (export "both") (param $p i32) (result i32) (local $byte i32)
    (local.set $byte (i32.load8_u (local.get $p)))
    (i32.add (i32.extend8_s (local.get $byte)) (local.get $byte)))
  (func (export "atomic") (param $p i32) (result i32) (i32.extend8_s (i32.atomic.load8_u (local.get $p))))
  (func (export "signed-then-unsigned") (param $p i32) (result i64) (i64.extend_i32_u (i32.load8_s (local.get $p)))))
(assert_return (invoke "both" (i32.const 0)) (i32.const 254))
(assert_return (invoke "atomic" (i32.const 0)) (i32.const -1))
(assert_return (invoke "signed-then-unsigned" (i32.const 0)) (i64.const 0xffffffff))
