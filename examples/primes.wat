;; Counts primes with a sieve, written as a compiler without an optimizer would.
;;
;;     wasm-hone examples/primes.wat -Oz -S -o -
(module
  (memory $flags 1)
  (global $limit i32 (i32.const 65536))
  (global $tracing (mut i32) (i32.const 0))
  (global $steps (mut i32) (i32.const 0))

  (func $trace
    (if (global.get $tracing)
      (then (global.set $steps (i32.add (global.get $steps) (i32.const 1))))))

  (func $min (param $a i32) (param $b i32) (result i32)
    (local $result i32)
    (if (i32.lt_u (local.get $a) (local.get $b))
      (then (local.set $result (local.get $a)))
      (else (local.set $result (local.get $b))))
    (return (local.get $result)))

  (func $max (param $a i32) (param $b i32) (result i32)
    (select (local.get $a) (local.get $b) (i32.gt_u (local.get $a) (local.get $b))))

  (func $is_marked (param $n i32) (result i32)
    (i32.ne (i32.load8_u (i32.mul (local.get $n) (i32.const 1))) (i32.const 0)))

  (func $mark_multiples (param $prime i32) (param $end i32)
    (local $multiple i32)
    (local.set $multiple (i32.mul (local.get $prime) (i32.const 2)))
    (block $done
      (loop $next
        (br_if $done (i32.eqz (i32.lt_u (local.get $multiple) (local.get $end))))
        (call $trace)
        (i32.store8 (local.get $multiple) (i32.const 1))
        (local.set $multiple (i32.add (local.get $multiple) (local.get $prime)))
        (br $next))))

  ;; The number of primes below $below, which is capped at 65536.
  (func $count_primes (export "count_primes") (param $below i32) (result i32)
    (local $end i32) (local $n i32) (local $count i32) (local $copy i32)
    (local.set $end (call $min (local.get $below) (global.get $limit)))
    (local.set $count (i32.const 0))
    (local.set $n (i32.add (i32.const 1) (i32.const 1)))
    (block $done
      (loop $next
        (br_if $done (i32.ge_u (local.get $n) (local.get $end)))
        (local.set $copy (local.get $n))
        (if (i32.eqz (call $is_marked (local.get $copy)))
          (then
            (local.set $count (i32.add (local.get $count) (i32.const 1)))
            (call $mark_multiples (local.get $copy) (local.get $end))))
        (local.set $n (i32.add (local.get $n) (i32.const 1)))
        (br $next)))
    (return (local.get $count))))
