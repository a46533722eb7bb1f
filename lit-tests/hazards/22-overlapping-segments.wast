;; The zeros of a later segment overwrite an earlier one.
;; RUN: wasm-hone wast --opt=--memory-packing %s

(module
  (memory 1)
  (data (i32.const 1) "abc")
  (data (i32.const 0) "x\00\00")
  (func (export "get") (result i32) (i32.load (i32.const 0))))

(assert_return (invoke "get") (i32.const 0x63000078))
