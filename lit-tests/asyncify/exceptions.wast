;; RUN: wasm-hone wast --opt=--asyncify %s
;; RUN: wasm-hone wast --opt=--asyncify --opt=-Oz %s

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

  (table $cases funcref (elem $table $legacy $delegate $rethrows))
  (tag $error (param i32))
  (func $fail (param $x i32) (result i32)
    (if (call $sleep (local.get $x)) (then (throw $error (local.get $x))))
    (i32.const 1000))

  ;; Only the handler reads the old value of $kept.
  (func $table (param $x i32) (result i32) (local $kept i32)
    (local.set $kept (i32.mul (local.get $x) (i32.const 10)))
    (block $caught (result i32)
      (try_table (catch $error $caught)
        (drop (call $sleep (i32.const 0)))
        (local.set $kept (call $fail (local.get $x))))
      (return (local.get $kept)))
    (call $sleep)
    (i32.add (local.get $kept)))

  (func $legacy (param $x i32) (result i32)
    try (result i32)
      (call $fail (local.get $x))
    catch $error
      (i32.add (call $sleep (i32.const 20)))
    catch_all
      (call $sleep (i32.const -1))
    end)

  (func $delegate (param $x i32) (result i32)
    try $outer (result i32)
      try (result i32)
        try (result i32)
          (call $fail (local.get $x))
        delegate $outer
      catch_all
        (i32.const -1)
      end
    catch $error
    end)

  (func $rethrows (param $x i32) (result i32)
    try (result i32)
      (call $fail (local.get $x))
    catch_all
      (drop (call $sleep (i32.const 0)))
      rethrow 0
    end))

(assert_return (invoke "run" (i32.const 0) (i32.const 0)) (i32.const 1000) (i32.const 2))
(assert_return (invoke "run" (i32.const 0) (i32.const 3)) (i32.const 33) (i32.const 3))
(assert_return (invoke "run" (i32.const 1) (i32.const 0)) (i32.const 1000) (i32.const 1))
(assert_return (invoke "run" (i32.const 1) (i32.const 3)) (i32.const 23) (i32.const 2))
(assert_return (invoke "run" (i32.const 2) (i32.const 3)) (i32.const 3) (i32.const 1))
(assert_return (invoke "run" (i32.const 3) (i32.const 0)) (i32.const 1000) (i32.const 1))
(assert_trap (invoke "run" (i32.const 3) (i32.const 1)) "unreachable")
