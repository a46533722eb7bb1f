;; RUN: wasm-hone %s --reorder-functions-by-similarity -g -S -o - | filecheck %s
;; RUN: wasm-hone %s --reorder-functions-by-name -g -S -o - | filecheck %s --check-prefix=NAME

;; CHECK: (func $b
;; CHECK: (func $like_b
;; CHECK: (func $a
;; NAME:  (func $a
;; NAME:  (func $b
;; NAME:  (func $like_b
(module
  (func $b (param i32) (result i32) (local.get 0)
    (i32.const 1) (i32.mul) (i32.const 2) (i32.mul) (i32.const 3) (i32.mul) (i32.const 4) (i32.mul)
    (i32.const 5) (i32.mul) (i32.const 6) (i32.mul) (i32.const 7) (i32.mul) (i32.const 8) (i32.mul))
  (func $a (param i32) (result i32) (local.get 0)
    (i32.const 20) (i32.xor) (i32.const 21) (i32.xor) (i32.const 22) (i32.xor) (i32.const 23) (i32.xor)
    (i32.const 24) (i32.xor) (i32.const 25) (i32.xor) (i32.const 26) (i32.xor) (i32.const 27) (i32.xor) (i32.clz) (i32.ctz))
  (func $like_b (param i32) (result i32) (local.get 0)
    (i32.const 1) (i32.mul) (i32.const 2) (i32.mul) (i32.const 3) (i32.mul) (i32.const 4) (i32.mul)
    (i32.const 5) (i32.mul) (i32.const 6) (i32.mul) (i32.const 7) (i32.mul) (i32.const 8) (i32.mul) (i32.eqz)))
