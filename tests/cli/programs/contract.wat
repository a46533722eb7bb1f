;; A contract for a host with few features. `main` logs 3, -1 and 40, and returns 42.
(module
  (import "env" "log" (func $log (param i32)))
  (memory (export "memory") 1)
  (global $balance (export "balance") (mut i32) (i32.const 40))
  (data (i32.const 8) "\03\ff")
  (func $log_byte (param i32) (call $log (i32.extend8_s (i32.load (local.get 0)))))
  (func $main (export "main") (result i32)
    (call $log_byte (i32.const 8))
    (call $log_byte (i32.const 9))
    (call $log (global.get $balance))
    (i32.add (global.get $balance) (i32.const 2))))
