;; A legacy handler still has its payload after its code is wrapped in new blocks.
;; RUN: wasm-hone wast --opt=--inlining %s
;; RUN: wasm-hone wast --opt=--optimize-handlers %s
;; RUN: wasm-hone wast --opt=--translate-to-exnref %s

(module
  (tag $e (param i32 i32))
  (func $distance (param i32 i32) (result i32)
    (if (i32.lt_u (local.get 0) (local.get 1)) (then (return (i32.const -1))))
    (i32.sub (local.get 0) (local.get 1)))
  (func (export "run") (result i32)
    try (result i32) (throw $e (i32.const 9) (i32.const 2)) catch $e call $distance end))

(assert_return (invoke "run") (i32.const 7))
