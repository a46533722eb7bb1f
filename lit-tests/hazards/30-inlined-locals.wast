;; An inlined callee's locals are zero on every entry.
;; RUN: wasm-hone wast --opt=--inlining %s

(module
  (func $inner (param $set i32) (result i32) (local $x i32) (local $ref funcref)
    (block $skip
      (br_if $skip (i32.eqz (local.get $set)))
      (local.set $x (i32.const 100))
      (local.set $ref (ref.func $run)))
    (i32.add (local.get $x) (ref.is_null (local.get $ref))))
  (func $outer (param $set i32) (result i32) (call $inner (local.get $set)))
  (func $run (export "run") (result i32) (local $n i32) (local $sum i32)
    (loop $again
      (local.set $sum (i32.add (local.get $sum) (call $outer (i32.eqz (local.get $n)))))
      (br_if $again (i32.lt_u (local.tee $n (i32.add (local.get $n) (i32.const 1))) (i32.const 3))))
    (local.get $sum)))

(assert_return (invoke "run") (i32.const 102))
