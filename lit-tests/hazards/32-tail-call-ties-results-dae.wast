;; A tail call is a return, and its two ends have a result both or neither.
;; RUN: wasm-hone wast --opt=--dae %s
;; RUN: wasm-hone wast --opt=--propagate-no-return %s

(module
  (table funcref (elem $public))
  (func $public (result i32) (i32.const 1))
  (func $indirect (result i32) (return_call_indirect (result i32) (i32.const 0)))
  (func $direct (result i32) (return_call $public))
  (func $used (result i32) (i32.const 2))
  (func $dropped (result i32) (return_call $used))
  (func $not-always-five (param i32) (result i32)
    (if (local.get 0) (then (return_call $used)))
    (i32.const 5))
  (func (export "run") (param i32) (result i32)
    (drop (call $indirect))
    (drop (call $direct))
    (drop (call $dropped))
    (i32.add (call $used) (call $not-always-five (local.get 0)))))

(assert_return (invoke "run" (i32.const 0)) (i32.const 7))
(assert_return (invoke "run" (i32.const 1)) (i32.const 4))
