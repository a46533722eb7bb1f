;; A function that is also reached other than by a call keeps its signature, and its place.
;; RUN: wasm-hone wast --opt=--dae %s
;; RUN: wasm-hone wast --opt=--inlining %s

(module
  (type $t (func (param i32) (result i32)))
  (global $starts (mut i32) (i32.const 0))
  (global $held (ref $t) (ref.func $in-global))
  (table funcref (elem $in-table))
  (elem declare func $in-code)
  (start $start)
  (func $start (global.set $starts (i32.add (global.get $starts) (i32.const 1))))
  (func $in-global (type $t) (local.get 0))
  (func $in-table (type $t) (local.get 0))
  (func $in-code (type $t) (local.get 0))
  (func (export "run") (result i32)
    (call $start)
    (drop (call $in-global (i32.const 0)))
    (drop (call $in-table (i32.const 0)))
    (drop (call $in-code (i32.const 0)))
    (i32.add
      (i32.add (call_ref $t (i32.const 10) (global.get $held)) (call_indirect (type $t) (i32.const 100) (i32.const 0)))
      (i32.add (call_ref $t (i32.const 1000) (ref.func $in-code)) (global.get $starts)))))

(assert_return (invoke "run") (i32.const 1112))
