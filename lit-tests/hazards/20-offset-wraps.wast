;; An address and its static offset do not wrap, and an add does.
;; RUN: wasm-hone wast "--opt=--optimize-instructions"  %s
;; RUN: wasm-hone wast --opt=-Oz  %s
;; RUN: wasm-hone wast --opt=-O3  %s

(module
  (memory $narrow 1)
  (memory $wide i64 1)
  (func (export "offset") (result i32) (i32.load $narrow offset=8 (i32.const -4)))
  (func (export "offset64") (result i32) (i32.load $wide offset=8 (i64.const -4)))
  (func (export "add") (param $p i32) (result i32) (i32.load $narrow (i32.add (local.get $p) (i32.const 8)))))
(assert_trap (invoke "offset") "out of bounds memory access")
(assert_trap (invoke "offset64") "out of bounds memory access")
(assert_return (invoke "add" (i32.const -4)) (i32.const 0))
