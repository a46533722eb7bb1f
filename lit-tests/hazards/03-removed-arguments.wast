;; An argument that is removed still runs, in its turn.
;; RUN: wasm-hone wast --opt=--dae %s

(module
  (global $trace (mut i32) (i32.const 0))
  (func $note (export "note") (param $digit i32) (result i32)
    (global.set $trace (i32.add (i32.mul (global.get $trace) (i32.const 10)) (local.get $digit)))
    (local.get $digit))
  (func $middle (param i32 i32 i32) (result i32) (drop (call $note (local.get 1))) (global.get $trace))
  (func (export "order") (result i32)
    (call $middle (call $note (i32.const 1)) (call $note (i32.const 2)) (call $note (i32.const 3))))
  (func $none (param i32))
  (func (export "trap") (param i32) (return_call $none (i32.div_u (i32.const 1) (local.get 0)))))

(assert_return (invoke "order") (i32.const 1232))
(assert_trap (invoke "trap" (i32.const 0)) "integer divide by zero")
