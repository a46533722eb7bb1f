;; A scheduler that suspends and resumes a task through Asyncify's imports. `main` logs 3 in the task,
;; -1 while it is suspended and 40 after it resumes, and returns 42.
(module
  (import "env" "log" (func $log (param i32)))
  (import "asyncify" "start_unwind" (func $start_unwind (param i32)))
  (import "asyncify" "stop_unwind" (func $stop_unwind))
  (import "asyncify" "start_rewind" (func $start_rewind (param i32)))
  (import "asyncify" "stop_rewind" (func $stop_rewind))
  (memory (export "memory") 1)
  (global $is_suspended (mut i32) (i32.const 0))
  ;; The saved stack runs from 2048 to 4096.
  (data (i32.const 1024) "\00\08\00\00\00\10\00\00")
  (func $yield
    (if (global.get $is_suspended)
      (then (call $stop_rewind))
      (else (global.set $is_suspended (i32.const 1)) (call $start_unwind (i32.const 1024)))))
  (func $task (param $kept i32) (result i32)
    (call $log (i32.const 3))
    (call $yield)
    (call $log (local.get $kept))
    (i32.add (local.get $kept) (i32.const 2)))
  (func $main (export "main") (result i32)
    (drop (call $task (i32.const 40)))
    (call $stop_unwind)
    (call $log (i32.const -1))
    (call $start_rewind (i32.const 1024))
    (call $task (i32.const 0))))
