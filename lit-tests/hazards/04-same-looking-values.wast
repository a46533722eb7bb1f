;; Expressions that look alike differ when something changes what they read.
;; RUN: wasm-hone wast "--opt=--optimize-instructions --value-numbering"  %s
;; RUN: wasm-hone wast --opt=-Oz  %s
;; RUN: wasm-hone wast --opt=-O3  %s

(module
  (memory 1)
  (global $n (mut i32) (i32.const 0))
  (func $next (result i32) (global.set $n (i32.add (global.get $n) (i32.const 1))) (global.get $n))
  (func (export "written-between") (param $x i32) (result i32)
    (i32.xor (local.get $x) (i32.xor (local.tee $x (i32.const 12)) (local.get $x))))
  (func (export "writes-itself") (param $x i32) (result i32)
    (i32.sub (local.tee $x (i32.add (local.get $x) (i32.const 1))) (local.tee $x (i32.add (local.get $x) (i32.const 1)))))
  (func (export "calls") (result i32) (i32.sub (call $next) (call $next)))
  (func (export "aliased") (param $p i32) (param $q i32) (result i32) (local $old i32)
    (local.set $old (i32.load offset=1000 (local.get $p)))
    (i32.store8 (local.get $q) (i32.const 9))
    (i32.sub (i32.load offset=1000 (local.get $p)) (local.get $old))))
(assert_return (invoke "written-between" (i32.const 5)) (i32.const 5))
(assert_return (invoke "writes-itself" (i32.const 5)) (i32.const -1))
(assert_return (invoke "calls") (i32.const -1))
(assert_return (invoke "aliased" (i32.const 0) (i32.const 1000)) (i32.const 9))
