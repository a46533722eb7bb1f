;; Pauses in loops, under indirect calls and deep in recursion. It uses only WebAssembly 1.0, so
;; that every version of wasm-opt takes it.
(module
  (import "env" "sleep" (func $sleep (param i32) (result i32)))
  (type $step (func (param i32) (result i32)))
  (memory (export "memory") 1)
  (table funcref (elem $fib $double $sleep $collatz))

  (func $double (param $x i32) (result i32) (i32.shl (local.get $x) (i32.const 1)))

  (func $fib (export "recursion") (param $n i32) (result i32)
    (if (result i32) (i32.lt_u (local.get $n) (i32.const 2))
      (then (call $sleep (local.get $n)))
      (else
        (i32.add
          (call $fib (i32.sub (local.get $n) (i32.const 1)))
          (call $fib (i32.sub (local.get $n) (i32.const 2)))))))

  (func $collatz (export "loops") (param $n i32) (result i32) (local $x i64) (local $total f64)
    (loop $starts
      (local.set $x (i64.extend_i32_u (local.get $n)))
      (block $done
        (loop $steps
          (br_if $done (i64.le_u (local.get $x) (i64.const 1)))
          (if (i32.and (i32.wrap_i64 (local.get $x)) (i32.const 1))
            (then
              (local.set $x (i64.add (i64.mul (local.get $x) (i64.const 3)) (i64.const 1)))
              (i32.store (i32.const 0) (i32.add (i32.load (i32.const 0)) (call $sleep (local.get $n)))))
            (else
              (local.set $x (i64.shr_u (local.get $x) (i64.const 1)))
              (local.set $total
                (f64.add (local.get $total) (f64.convert_i32_u (call $sleep (i32.wrap_i64 (local.get $x))))))))
          (br $steps)))
      (br_if $starts (i32.gt_s (local.tee $n (i32.sub (local.get $n) (i32.const 1))) (i32.const 0))))
    (i32.add (i32.trunc_f64_u (local.get $total)) (i32.load (i32.const 0))))

  (func (export "indirect") (param $n i32) (result i32) (local $sum i32)
    (loop $more
      (local.set $sum
        (i32.add
          (i32.mul (local.get $sum) (i32.const 3))
          (call_indirect (type $step) (local.get $n) (i32.and (local.get $n) (i32.const 3)))))
      (br_if $more (local.tee $n (i32.sub (local.get $n) (i32.const 1)))))
    (local.get $sum)))
