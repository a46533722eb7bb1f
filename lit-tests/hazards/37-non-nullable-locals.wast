;; A read of a non-nullable local still validates when its write ends up in an arm or is dead.
;; RUN: wasm-hone wast "--opt=--remove-unused-brs --ssa-nomerge --coalesce-locals"  %s
;; RUN: wasm-hone wast --opt=-Oz  %s
;; RUN: wasm-hone wast --opt=-O3  %s

(module
  (func (export "after-arm") (param $c i32) (result i32) (local $r (ref i31))
    (block $done (result i32)
      (if (i32.eqz (local.get $c)) (then (br $done (i32.const -1))))
      (local.set $r (ref.i31 (local.get $c)))
      (if (i32.eq (local.get $c) (i32.const 1)) (then (local.set $r (ref.i31 (i32.const 9)))))
      (i31.get_u (local.get $r))))
  (func (export "dead-read") (result i32) (local $r (ref i31))
    (local.set $r (ref.i31 (i32.const 1)))
    (block (return (i32.const 3)))
    (i31.get_u (local.get $r))))
(assert_return (invoke "after-arm" (i32.const 1)) (i32.const 9))
(assert_return (invoke "after-arm" (i32.const 2)) (i32.const 2))
(assert_return (invoke "dead-read") (i32.const 3))
