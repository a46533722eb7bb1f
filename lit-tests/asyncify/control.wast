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

  (table $cases funcref (elem $loops $arms $switch $fib $order $reload $types $pairs $indirect $dead))

  (func $loops (param $n i32) (result i32) (local $i i32) (local $sum i32)
    (loop $outer (result i32)
      (local.set $i (call $sleep (local.get $n)))
      (loop $inner
        (local.set $sum (i32.add (local.get $sum) (call $sleep (local.get $i))))
        (br_if $inner (call $sleep (local.tee $i (i32.sub (local.get $i) (i32.const 1))))))
      (br_if $outer (local.tee $n (i32.sub (local.get $n) (i32.const 1))))
      (local.get $sum)))

  ;; Each arm overwrites the condition before it pauses.
  (func $arms (param $x i32) (result i32)
    (i32.add (i32.const 100)
      (if (result i32) (call $sleep (local.get $x))
        (then (local.set $x (i32.const 0)) (i32.add (call $sleep (i32.const 10)) (local.get $x)))
        (else (local.set $x (i32.const 1)) (i32.add (call $sleep (i32.const 20)) (local.get $x))))))

  (func $switch (param $x i32) (result i32)
    (block $out (result i32)
      (i32.mul (i32.const 2)
        (block $double (result i32)
          (drop (br_if $out (call $sleep (i32.const 1)) (call $sleep (i32.eqz (local.get $x)))))
          (br_table $out $out $double (call $sleep (i32.const 7)) (call $sleep (local.get $x)))))))

  (func $fib (param $n i32) (result i32)
    (if (i32.lt_u (local.get $n) (i32.const 2)) (then (return (call $sleep (local.get $n)))))
    (i32.add (call $fib (i32.sub (local.get $n) (i32.const 1))) (call $fib (i32.sub (local.get $n) (i32.const 2)))))

  ;; Operands keep their order and run once, whatever later operands write.
  (global $count (mut i32) (i32.const 0))
  (func $next (result i32) (global.set $count (i32.add (global.get $count) (i32.const 1))) (global.get $count))
  (func $digits (param i32 i32 i32 i32 i32) (result i32)
    (call $sleep (local.get 0))
    i32.const 10 i32.mul local.get 1 i32.add i32.const 10 i32.mul local.get 2 i32.add
    i32.const 10 i32.mul local.get 3 i32.add i32.const 10 i32.mul local.get 4 i32.add)
  (func $order (param $x i32) (result i32)
    (call $digits (global.get $count) (local.get $x) (local.tee $x (call $next)) (call $next)
      (local.tee $x (call $sleep (i32.const 9)))))

  ;; The callee overwrites what its caller loaded, and the pointer through which it did.
  (func $scribble (param $old i32) (result i32)
    (i32.store (i32.const 0) (i32.const -1))
    (i32.store (i32.const 8) (i32.const -1))
    (call $sleep (local.get $old)))
  (func $reload (param $x i32) (result i32)
    (i32.store (i32.const 0) (i32.const 8))
    (i32.store (i32.const 8) (local.get $x))
    (i32.add (i32.load (i32.const 8)) (call $scribble (i32.load (i32.load (i32.const 0))))))

  (func $types (param $x i32) (result i32) (local $l i64) (local $f f32) (local $d f64) (local $v v128)
    (local.set $l (i64.shl (i64.extend_i32_u (local.get $x)) (i64.const 40)))
    (local.set $f (f32.convert_i32_u (local.get $x)))
    (local.set $d (f64.convert_i32_u (local.get $x)))
    (local.set $v (i32x4.splat (local.get $x)))
    (drop (call $sleep (i32.const 0)))
    (i32.add
      (i32.add (i32.wrap_i64 (i64.shr_u (local.get $l) (i64.const 40))) (i32.trunc_f32_u (local.get $f)))
      (i32.add (i32.trunc_f64_u (local.get $d)) (i32x4.extract_lane 3 (local.get $v)))))

  (func $pair (param $x i32) (result i32 i32) (call $sleep (local.get $x)) (call $sleep (i32.const 3)))
  (func $pairs (param $x i32) (result i32)
    (block $both (result i32 i32)
      (br_if $both (call $pair (local.get $x)) (call $sleep (i32.const 1)))
      (unreachable))
    (i32.sub))

  (func $indirect (param $x i32) (result i32)
    (local.set $x (call_indirect $cases (param i32) (result i32) (i32.const 6) (local.get $x)))
    (local.get $x))

  (func $dead (param $x i32) (result i32)
    (block (drop (call $sleep (i32.const 0))) (return (local.get $x)))
    (call $sleep (i32.const 1))))

(assert_return (invoke "run" (i32.const 0) (i32.const 3)) (i32.const 10) (i32.const 15))
(assert_return (invoke "run" (i32.const 1) (i32.const 1)) (i32.const 110) (i32.const 2))
(assert_return (invoke "run" (i32.const 1) (i32.const 0)) (i32.const 121) (i32.const 2))
(assert_return (invoke "run" (i32.const 2) (i32.const 0)) (i32.const 1) (i32.const 2))
(assert_return (invoke "run" (i32.const 2) (i32.const 1)) (i32.const 7) (i32.const 4))
(assert_return (invoke "run" (i32.const 2) (i32.const 2)) (i32.const 14) (i32.const 4))
(assert_return (invoke "run" (i32.const 3) (i32.const 10)) (i32.const 55) (i32.const 89))
(assert_return (invoke "run" (i32.const 4) (i32.const 5)) (i32.const 5129) (i32.const 2))
(assert_return (invoke "run" (i32.const 5) (i32.const 4)) (i32.const 8) (i32.const 1))
(assert_return (invoke "run" (i32.const 6) (i32.const 5)) (i32.const 20) (i32.const 1))
(assert_return (invoke "run" (i32.const 7) (i32.const 10)) (i32.const 7) (i32.const 3))
(assert_return (invoke "run" (i32.const 8) (i32.const 3)) (i32.const 8) (i32.const 13))
(assert_return (invoke "run" (i32.const 9) (i32.const 3)) (i32.const 3) (i32.const 1))
