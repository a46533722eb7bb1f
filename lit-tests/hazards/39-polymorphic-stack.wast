;; Code that a rewrite makes unreachable still validates.
;; RUN: wasm-hone wast "--opt=--value-numbering --vacuum --remove-unused-brs"  %s
;; RUN: wasm-hone wast --opt=-Oz  %s
;; RUN: wasm-hone wast --opt=-O3  %s

(module
  (func (export "folded-branch") (result i64) (local $one i32)
    (local.set $one (i32.const 1))
    (block $out (result i64)
      (f32.const 1)
      (drop (br_if $out (i64.const 4) (local.get $one)))
      (i64.trunc_f32_s)))
  (func (export "after-br") (result i32)
    (block $out (result i32) (i64.const 1) (br $out (i32.const 2)) (i32.add) (select) (br_table $out $out))))
(assert_return (invoke "folded-branch") (i64.const 4))
(assert_return (invoke "after-br") (i32.const 2))
