;; RUN: wasm-hone %s --enable-gc --optimize-casts --intrinsic-lowering -S -o - | filecheck %s
(module
  (import "binaryen-intrinsics" "call.without.effects" (func $pure (param i32 funcref) (result i32)))
  (func $f (param i32) (result i32) (local.get 0))
  (func $unused (drop (call $pure (i32.const 1) (ref.func $f))))
  (func $direct (result i32) (call $pure (i32.const 1) (ref.func $f)))
  (func $indirect (param $target funcref) (result i32) (call $pure (i32.const 1) (local.get $target)))
  (elem declare func $f))
