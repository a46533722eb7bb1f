;; RUN: wasm-hone wast --opt=--multi-memory-lowering %s

;; The outer grow sees the size that the inner one left.
(module
  (memory $a 1) (memory $b 1)
  (func (export "f") (result i32) (memory.grow $a (memory.grow $a (i32.const 2)))))
(assert_return (invoke "f") (i32.const 3))
