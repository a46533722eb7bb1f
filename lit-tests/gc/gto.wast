;; RUN: wasm-hone %s --closed-world --gto -S -o - | filecheck %s
(module
  (type $a (sub (struct (field $unread (mut i64)) (field $read_in_b (mut f32)) (field $written (mut i32)))))
  (type $b (sub $a (struct (field $unread (mut i64)) (field $read_in_b (mut f32)) (field $written (mut i32)))))
  (type $public (struct (field (mut i32))))
  (import "env" "effect" (func $effect (result i64)))
  (func $make (export "make") (result anyref) (struct.new $b (call $effect) (f32.const 1) (i32.const 2)))
  (func $use (export "use") (param $x anyref) (param (ref $public)) (result i32 f32) (local $a (ref null $a))
    (local.set $a (ref.cast (ref null $a) (local.get $x)))
    (struct.set $a $unread (local.get $a) (i64.const 3))
    (struct.set $a $written (local.get $a) (i32.const 4))
    (struct.get $a $written (local.get $a))
    (struct.get $b $read_in_b (ref.cast (ref $b) (local.get $x)))))
