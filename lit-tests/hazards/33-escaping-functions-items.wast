;; Functions that only the start section, a reference or a table's reader reaches survive.
;; RUN: wasm-hone wast --opt=--remove-unused-module-elements %s

(module
  (global $started (export "started") (mut i32) (i32.const 0))
  (global (export "reference") funcref (ref.func $referenced))
  (table $private 1 funcref)
  (elem (i32.const 0) $entry)
  (start $start)
  (func $start (global.set $started (i32.const 1)))
  (func $referenced (result i32) (i32.const 2))
  (func $entry (result i32) (i32.const 3))
  (func (export "entry") (result funcref) (table.get $private (i32.const 0))))
(register "m")
(assert_return (get "started") (i32.const 1))

(module
  (import "m" "reference" (global $reference funcref))
  (import "m" "entry" (func $entry (result funcref)))
  (table 1 funcref)
  (func $call (param funcref) (result i32)
    (table.set (i32.const 0) (local.get 0))
    (call_indirect (result i32) (i32.const 0)))
  (func (export "both") (result i32 i32) (call $call (global.get $reference)) (call $call (call $entry))))
(assert_return (invoke "both") (i32.const 2) (i32.const 3))
