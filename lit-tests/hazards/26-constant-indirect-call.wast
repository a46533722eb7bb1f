;; A constant index is a direct call only in a fixed table, and a subtype passes the check.
;; RUN: wasm-hone wast --opt="--directize --remove-unused-module-elements" %s
;; RUN: wasm-hone wast --opt=--remove-unused-module-elements %s

(module
  (type $base (sub (func (result i32))))
  (type $derived (sub $base (func (result i32))))
  (table $fixed 1 funcref)
  (table $written 1 funcref)
  (elem (table $fixed) (i32.const 0) func $one)
  (elem (table $written) (i32.const 0) func $two)
  (func $one (type $derived) (i32.const 1))
  (func $two (type $base) (i32.const 2))
  (func $three (export "three") (type $base) (i32.const 3))
  (func (export "subtype") (result i32) (call_indirect $fixed (type $base) (i32.const 0)))
  (func (export "written") (result i32)
    (table.set $written (i32.const 0) (ref.func $three))
    (call_indirect $written (type $base) (i32.const 0))))

(assert_return (invoke "subtype") (i32.const 1))
(assert_return (invoke "written") (i32.const 3))
