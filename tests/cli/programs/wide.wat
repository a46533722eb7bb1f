;; A 64-bit memory and table. `main` logs 3, -1 and 40, and returns 42.
(module
  (import "env" "log" (func $log (param i32)))
  (memory (export "memory") i64 1)
  (table i64 1 funcref)
  (elem (i64.const 0) $log)
  (data (i64.const 1024) "\03\ff\28")
  (func $main (export "main") (result i32)
    (local $at i64)
    (loop $next
      (call_indirect (param i32) (i32.load8_s offset=1024 (local.get $at)) (i64.const 0))
      (br_if $next (i64.lt_u (local.tee $at (i64.add (local.get $at) (i64.const 1))) (i64.const 3))))
    (i32.add (i32.wrap_i64 (memory.size)) (i32.const 41))))
