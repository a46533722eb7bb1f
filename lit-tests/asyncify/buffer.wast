;; RUN: wasm-hone wast --opt=--asyncify %s

;; With a 64-bit memory the buffer starts with two 64-bit addresses.
(module
  (import "asyncify" "start_unwind" (func $start_unwind (param i64)))
  (import "asyncify" "stop_rewind" (func $stop_rewind))
  (import "asyncify" "get_state" (func $get_state (result i32)))
  (memory i64 1)
  (func (export "reset") (param $room i64)
    (i64.store (i64.const 16) (i64.const 32))
    (i64.store (i64.const 24) (i64.add (i64.const 32) (local.get $room))))
  (func (export "used") (result i64) (i64.sub (i64.load (i64.const 16)) (i64.const 32)))
  (func $sleep (if (call $get_state) (then (call $stop_rewind)) (else (call $start_unwind (i64.const 16)))))
  ;; Only $live is saved. A reference that is dead at the pause is no obstacle.
  (func (export "f") (param $live i64) (param $dead f64) (param $ref externref) (result i64)
    (f64.store (i64.const 0) (local.get $dead))
    (i32.store (i64.const 8) (ref.is_null (local.get $ref)))
    (call $sleep)
    (local.get $live)))

(invoke "reset" (i64.const 8))
(assert_return (invoke "f" (i64.const 7) (f64.const 1) (ref.null extern)) (i64.const 0))
(assert_return (invoke "asyncify_get_state") (i32.const 1))
(invoke "asyncify_stop_unwind")
(assert_return (invoke "used") (i64.const 8))
(invoke "asyncify_start_rewind" (i64.const 16))
(assert_return (invoke "asyncify_get_state") (i32.const 2))
(assert_return (invoke "f" (i64.const 0) (f64.const 0) (ref.null extern)) (i64.const 7))
(assert_return (invoke "asyncify_get_state") (i32.const 0))
(assert_return (invoke "used") (i64.const 0))

;; Overflowing the buffer traps when the unwind is stopped.
(invoke "reset" (i64.const 4))
(invoke "f" (i64.const 7) (f64.const 1) (ref.null extern))
(assert_trap (invoke "asyncify_stop_unwind") "unreachable")
