;; RUN: wasm-hone wast --opt=--multi-memory-lowering-with-bounds-checks %s

(module
  (memory $a 1) (memory $b 1) (memory $c 1)
  (global $ran (export "ran") (mut i32) (i32.const 0))
  (func $value (result i32) (global.set $ran (i32.const 1)) (i32.const 5))
  (func (export "a") (param i32) (result i32) (i32.load $a offset=4 (local.get 0)))
  (func (export "b") (param i32) (result i32) (i32.load $b (local.get 0)))
  (func (export "store") (param i32) (i32.store $b (local.get 0) (call $value)))
  (func (export "copy") (param i32 i32 i32) (memory.copy $a $b (local.get 0) (local.get 1) (local.get 2))))
(assert_return (invoke "a" (i32.const 65528)) (i32.const 0))
(assert_trap (invoke "a" (i32.const 65529)) "")
(assert_return (invoke "b" (i32.const 65532)) (i32.const 0))
(assert_trap (invoke "b" (i32.const -4)) "")
(assert_trap (invoke "store" (i32.const 65533)) "")
(assert_return (get "ran") (i32.const 1))
(assert_return (invoke "copy" (i32.const 0) (i32.const 0) (i32.const 65536)))
(assert_trap (invoke "copy" (i32.const 1) (i32.const 0) (i32.const 65536)) "")
(assert_trap (invoke "copy" (i32.const 0) (i32.const 65537) (i32.const 0)) "")
