;; Moving code in or out of a condition neither skips nor adds effects.
;; RUN: wasm-hone wast "--opt=--remove-unused-brs --simplify-locals --shrink-level=1 --size-goal=raw"  %s
;; RUN: wasm-hone wast --opt=-Oz  %s
;; RUN: wasm-hone wast --opt=-O3  %s

(module
  (global $calls (export "calls") (mut i32) (i32.const 0))
  (func $count (result i32) (global.set $calls (i32.add (global.get $calls) (i32.const 1))) (i32.const 1))
  (func (export "guarded") (param $n i32) (result i32)
    (if (result i32) (local.get $n) (then (i32.div_u (i32.const 8) (local.get $n))) (else (i32.const -1))))
  (func (export "condition-writes") (param $x i32) (result i32)
    (if (result i32) (local.tee $x (i32.const 4)) (then (local.get $x)) (else (i32.const 0))))
  (func (export "sunk") (param $skip i32) (result i32) (local $v i32)
    (local.set $v (call $count))
    (if (local.get $skip) (then (return (i32.const 0))))
    (local.get $v))
  (func (export "tee-past-branch") (param $skip i32) (result i32) (local $v i32)
    (block $out
      (local.set $v (i32.add (local.get $skip) (i32.const 1)))
      (br_if $out (local.get $skip))
      (global.set $calls (local.get $v)))
    (local.get $v)))
(assert_return (invoke "guarded" (i32.const 0)) (i32.const -1))
(assert_return (invoke "condition-writes" (i32.const 9)) (i32.const 4))
(assert_return (invoke "sunk" (i32.const 1)) (i32.const 0))
(assert_return (get "calls") (i32.const 1))
(assert_return (invoke "tee-past-branch" (i32.const 1)) (i32.const 2))
