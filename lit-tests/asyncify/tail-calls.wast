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

  (table $cases funcref (elem $even $only_forwards $to_source $guarded))
  (table $steps funcref (elem $even $done))
  (tag $error)

  ;; The chain is far longer than the stack is deep, and pauses in each of its members.
  (func $even (param $n i32) (result i32)
    (if (i32.eq (local.get $n) (i32.const 1000)) (then (drop (call $sleep (i32.const 0)))))
    (return_call $odd (i64.const 5) (i32.sub (local.get $n) (i32.const 1))))
  (func $odd (param $five i64) (param $n i32) (result i32)
    (if (i32.eq (local.get $n) (i32.const 501)) (then (drop (call $sleep (i32.const 0)))))
    (return_call_indirect $steps (param i32) (result i32)
      (i32.add (local.get $n) (i32.sub (i32.wrap_i64 (local.get $five)) (i32.const 6)))
      (i32.eq (local.get $n) (i32.const 1))))
  (func $done (param i32) (result i32) (i32.const 42))
  (func $only_forwards (param $n i32) (result i32) (return_call $even (local.get $n)))

  (func $to_source (param $x i32) (result i32) (return_call $sleep (i32.add (local.get $x) (i32.const 1))))

  ;; A tail call to an unknown target becomes a call, outside the handler that was around it.
  (elem declare func $throws)
  (type $step (func (param i32) (result i32)))
  (func $throws (type $step) (drop (call $sleep (i32.const 0))) (throw $error))
  (func $guarded (param $x i32) (result i32)
    (block $caught (try_table (catch_all $caught) (return_call_ref $step (local.get $x) (ref.func $throws))))
    (i32.const -1)))

(assert_return (invoke "run" (i32.const 0) (i32.const 400000)) (i32.const 42) (i32.const 2))
(assert_return (invoke "run" (i32.const 1) (i32.const 2000)) (i32.const 42) (i32.const 2))
(assert_return (invoke "run" (i32.const 2) (i32.const 4)) (i32.const 5) (i32.const 1))
(assert_exception (invoke "run" (i32.const 3) (i32.const 0)))
