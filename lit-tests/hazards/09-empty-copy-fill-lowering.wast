;; RUN: wasm-hone wast --opt=--llvm-memory-copy-fill-lowering %s

;; The loops that replace a bulk operator never run for a length of zero, but it still traps.
(module
  (memory 1)
  (func (export "copy") (param i32 i32) (memory.copy (local.get 0) (local.get 1) (i32.const 0)))
  (func (export "fill") (param i32) (memory.fill (local.get 0) (i32.const 0) (i32.const 0))))
(assert_return (invoke "copy" (i32.const 65536) (i32.const 65536)))
(assert_trap (invoke "copy" (i32.const 0) (i32.const 65537)) "")
(assert_trap (invoke "copy" (i32.const 65537) (i32.const 0)) "")
(assert_trap (invoke "fill" (i32.const 65537)) "")
