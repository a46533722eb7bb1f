;; An empty bulk operation checks its bounds, and a short one traps only after its operands.
;; RUN: wasm-hone wast "--opt=--optimize-instructions --vacuum"  %s
;; RUN: wasm-hone wast --opt=-Oz  %s
;; RUN: wasm-hone wast --opt=-O3  %s

(module
  (memory 1)
  (func (export "copy") (param $p i32) (memory.copy (local.get $p) (i32.const 0) (i32.const 0)))
  (func (export "fill") (param $p i32) (memory.fill (local.get $p) (i32.const 0) (i32.const 0)))
  (func (export "leaves") (param $p i32)
    (block $out (memory.copy (local.get $p) (block (result i32) (br_if $out (local.get $p)) (local.get $p)) (i32.const 4)))))
(assert_trap (invoke "copy" (i32.const 65537)) "out of bounds memory access")
(assert_trap (invoke "fill" (i32.const 65537)) "out of bounds memory access")
(assert_return (invoke "leaves" (i32.const 65537)))
