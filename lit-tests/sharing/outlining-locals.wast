;; Locals that outlined code writes keep their values.
;; RUN: wasm-hone wast --opt=--outlining %s

;; Two locals are live after the repeat.
(module
  (func (export "two") (param $p i64) (result i64) (local $x i64) (local $y i64)
    (local.set $x (i64.xor (i64.xor (local.get $p) (i64.const 0x7000000000000000)) (i64.const 0x7000000000000001)))
    (local.set $y (i64.xor (i64.xor (local.get $x) (i64.const 0x7000000000000000)) (i64.const 0x7000000000000001)))
    (return (i64.add (local.get $x) (local.get $y))))
  (func (export "two2") (param $p i64) (result i64) (local $x i64) (local $y i64)
    (local.set $x (i64.xor (i64.xor (local.get $p) (i64.const 0x7000000000000000)) (i64.const 0x7000000000000001)))
    (local.set $y (i64.xor (i64.xor (local.get $x) (i64.const 0x7000000000000000)) (i64.const 0x7000000000000001)))
    (return (i64.add (local.get $x) (local.get $y)))))
(assert_return (invoke "two" (i64.const 4)) (i64.const 9))

;; A local that is written on one path keeps its old value on the other.
(module
  (func (export "maybe") (param $p i64) (result i64) (local $x i64) (local $y i64)
    (local.set $x (i64.const 9))
    (block (br_table 0 (i32.const 0)))
    (if (i64.eqz (local.get $p)) (then
      (local.set $x (i64.xor (i64.xor (local.get $p) (i64.const 0x7000000000000000)) (i64.const 0x7000000000000001)))))
    (block (br_table 0 (i32.const 0)))
    (local.get $x))
  (func (export "maybe2") (param $p i64) (result i64) (local $x i64) (local $y i64)
    (local.set $x (i64.const 9))
    (block (br_table 0 (i32.const 0)))
    (if (i64.eqz (local.get $p)) (then
      (local.set $x (i64.xor (i64.xor (local.get $p) (i64.const 0x7000000000000000)) (i64.const 0x7000000000000001)))))
    (block (br_table 0 (i32.const 0)))
    (local.get $x)))
(assert_return (invoke "maybe" (i64.const 0)) (i64.const 1))
(assert_return (invoke "maybe" (i64.const 4)) (i64.const 9))

;; A write is read only in the next turn of a loop.
(module
  (func $nothing)
  (func (export "loop") (param $p i64) (result i64) (local $x i64) (local $y i64)
    (loop $again
      (if (i64.ne (local.get $x) (i64.const 0)) (then (return (local.get $x))))
      (call $nothing)
      (local.set $x (i64.xor (i64.xor (local.get $p) (i64.const 0x7000000000000000)) (i64.const 0x7000000000000001)))
      (br $again))
    (unreachable))
  (func (export "loop2") (param $p i64) (result i64) (local $x i64) (local $y i64)
    (loop $again
      (if (i64.ne (local.get $x) (i64.const 0)) (then (return (local.get $x))))
      (call $nothing)
      (local.set $x (i64.xor (i64.xor (local.get $p) (i64.const 0x7000000000000000)) (i64.const 0x7000000000000001)))
      (br $again))
    (unreachable)))
(assert_return (invoke "loop" (i64.const 4)) (i64.const 5))

;; A handler sees a write that came before the throw.
(module
  (tag $e)
  (func $throw (throw $e))
  (func (export "caught") (param $p i64) (result i64) (local $x i64) (local $y i64)
    (block $caught (try_table (catch_all $caught)
      (local.set $x (i64.xor (i64.xor (local.get $p) (i64.const 0x7000000000000000)) (i64.const 0x7000000000000001)))
      (call $throw)
      (local.set $x (i64.const 0))))
    (local.get $x))
  (func (export "caught2") (param $p i64) (result i64) (local $x i64) (local $y i64)
    (block $caught (try_table (catch_all $caught)
      (local.set $x (i64.xor (i64.xor (local.get $p) (i64.const 0x7000000000000000)) (i64.const 0x7000000000000001)))
      (call $throw)
      (local.set $x (i64.const 0))))
    (local.get $x)))
(assert_return (invoke "caught" (i64.const 4)) (i64.const 5))
