;; RUN: wasm-hone wast --opt=--asyncify --opt=--pass-arg=asyncify-asserts --opt=--pass-arg=asyncify-removelist@removed %s

(module
  (import "asyncify" "start_unwind" (func $start_unwind (param i32)))
  (import "asyncify" "stop_unwind" (func $stop_unwind))
  (import "asyncify" "start_rewind" (func $start_rewind (param i32)))
  (import "asyncify" "stop_rewind" (func $stop_rewind))
  (memory 1)
  (data (i32.const 1024) "\08\04\00\00\00\10\00\00")
  (global $is_asleep (mut i32) (i32.const 0))
  (global $pauses (mut i32) (i32.const 0))
  ;; Pauses, and then gives its argument.
  (func $sleep (param $value i32) (result i32)
    (global.set $is_asleep (i32.eqz (global.get $is_asleep)))
    (if (global.get $is_asleep) (then (call $start_unwind (i32.const 1024)) (return (i32.const -99))))
    (call $stop_rewind)
    (local.get $value))
  ;; Gives the result of a case and how often it paused. A rewind gets a wrong argument.
  (func (export "run") (param $case i32) (param $x i32) (result i32 i32)
    (global.set $pauses (i32.const 0))
    (loop $again
      (local.set $x (call_indirect $cases (param i32) (result i32) (local.get $x) (local.get $case)))
      (if (global.get $is_asleep)
        (then
          (call $stop_unwind)
          (global.set $pauses (i32.add (global.get $pauses) (i32.const 1)))
          (call $start_rewind (i32.const 1024))
          (local.set $x (i32.const -77))
          (br $again))))
    (local.get $x) (global.get $pauses))

  (table $cases funcref (elem $removed $calls_removed))
  (func $calls_removed (param $x i32) (result i32) (call $removed (call $sleep (local.get $x))))
  (func $removed (param $x i32) (result i32)
    (if (result i32) (local.get $x) (then (call $sleep (local.get $x))) (else (call $quiet))))
  (func $quiet (result i32) (i32.const 5)))

(assert_return (invoke "run" (i32.const 0) (i32.const 0)) (i32.const 5) (i32.const 0))
(assert_return (invoke "run" (i32.const 1) (i32.const 0)) (i32.const 5) (i32.const 1))
(assert_trap (invoke "run" (i32.const 0) (i32.const 1)) "unreachable")
