;; RUN: wasm-hone wast --opt=--signext-lowering %s

(module
  (func (export "a") (param i32) (result i32) (i32.extend8_s (local.get 0)))
  (func (export "b") (param i32) (result i32) (i32.extend16_s (local.get 0)))
  (func (export "c") (param i64) (result i64) (i64.extend8_s (local.get 0)))
  (func (export "d") (param i64) (result i64) (i64.extend16_s (local.get 0)))
  (func (export "e") (param i64) (result i64) (i64.extend32_s (local.get 0))))
(assert_return (invoke "a" (i32.const 0x180)) (i32.const -128))
(assert_return (invoke "a" (i32.const 0xf7f)) (i32.const 127))
(assert_return (invoke "b" (i32.const 0x18000)) (i32.const -32768))
(assert_return (invoke "c" (i64.const 0x1_0000_00ff)) (i64.const -1))
(assert_return (invoke "d" (i64.const 0xffff_7fff)) (i64.const 32767))
(assert_return (invoke "e" (i64.const 0x1_8000_0000)) (i64.const -2147483648))
