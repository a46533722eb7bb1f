;; A branch evaluates its value before its condition.
;; RUN: wasm-hone wast "--opt=--merge-sets --remove-unused-brs"  %s
;; RUN: wasm-hone wast --opt=-Oz  %s
;; RUN: wasm-hone wast --opt=-O3  %s

(module
  (func (export "br_if") (param $x i32) (result i32)
    (i32.add (i32.const 0)
      (block $out (result i32) (drop (br_if $out (local.get $x) (local.tee $x (i32.const 1)))) (i32.const -1))))
  (func (export "br_table") (param $x i32) (result i32)
    (block $out (result i32) (br_table $out $out (local.get $x) (local.tee $x (i32.const 1)))))
  (func (export "set-then-br_if") (result i32) (local $x i32)
    (block $out (local.set $x (i32.const 7)) (br_if $out (local.tee $x (i32.const 1))) (local.set $x (i32.const 3)))
    (local.get $x)))
(assert_return (invoke "br_if" (i32.const 7)) (i32.const 7))
(assert_return (invoke "br_table" (i32.const 7)) (i32.const 7))
(assert_return (invoke "set-then-br_if") (i32.const 1))
