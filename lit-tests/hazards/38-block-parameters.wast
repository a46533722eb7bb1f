;; Parameters reach the right arm and the right trip, and tuples are never selected.
;; RUN: wasm-hone wast "--opt=--remove-unused-brs --simplify-locals --coalesce-locals"  %s
;; RUN: wasm-hone wast --opt=-Oz  %s
;; RUN: wasm-hone wast --opt=-O3  %s

(module
  (func (export "swap") (param $n i32) (result i32 i32)
    (i32.const 1) (i32.const 2)
    (loop $again (param i32 i32) (result i32 i32)
      (call $flip)
      (br_if $again (local.tee $n (i32.sub (local.get $n) (i32.const 1))))))
  (func $flip (param i32 i32) (result i32 i32) (local.get 1) (local.get 0))
  (func (export "no-else") (param $c i32) (result i32)
    (i32.const 10) (if (param i32) (result i32) (local.get $c) (then (i32.add (i32.const 1)))))
  (func (export "pairs") (param $c i32) (result i32 i32)
    (if (result i32 i32) (local.get $c) (then (i32.const 1) (i32.const 2)) (else (i32.const 3) (i32.const 4)))))
(assert_return (invoke "swap" (i32.const 3)) (i32.const 2) (i32.const 1))
(assert_return (invoke "no-else" (i32.const 0)) (i32.const 10))
(assert_return (invoke "no-else" (i32.const 1)) (i32.const 11))
(assert_return (invoke "pairs" (i32.const 0)) (i32.const 3) (i32.const 4))
