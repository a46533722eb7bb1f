;; A handler sees the locals as they were when the call threw.
;; RUN: wasm-hone wast "--opt=--ssa-nomerge --value-numbering --simplify-locals --coalesce-locals"  %s
;; RUN: wasm-hone wast --opt=-Oz  %s
;; RUN: wasm-hone wast --opt=-O3  %s

(module
  (tag $oops)
  (func $maybe (export "maybe") (param $c i32) (result i32) (if (local.get $c) (then (throw $oops))) (i32.const 0))
  (func (export "table") (param $c i32) (result i32) (local $x i32)
    (block $caught (try_table (catch_all $caught)
      (local.set $x (i32.const 1)) (drop (call $maybe (local.get $c))) (local.set $x (i32.const 2))))
    (local.get $x))
  (func (export "legacy") (param $c i32) (result i32) (local $x i32)
    (try (result i32)
      (do (local.set $x (i32.add (local.get $c) (i32.const 4))) (i32.add (call $maybe (local.get $c)) (local.get $x)))
      (catch_all (local.get $x)))))
(assert_return (invoke "table" (i32.const 1)) (i32.const 1))
(assert_return (invoke "table" (i32.const 0)) (i32.const 2))
(assert_return (invoke "legacy" (i32.const 1)) (i32.const 5))
