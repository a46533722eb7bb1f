;; RUN: wasm-hone wast --opt=--optimize-casts %s
;; RUN: wasm-hone wast --opt=--gufa %s
;; RUN: wasm-hone wast --opt=--unsubtyping %s
;; RUN: wasm-hone wast --opt=-Oz %s
;; RUN: wasm-hone wast "--opt=--closed-world -O3" %s
;; An imported function may have a subtype of the type that it is imported with, and casts can tell.
(module $provider
  (type $base (sub (func (result i32))))
  (type $sub (sub $base (func (result i32))))
  (func (export "f") (type $sub) (i32.const 7)))
(register "provider" $provider)

(module
  (type $base (sub (func (result i32))))
  (type $sub (sub $base (func (result i32))))
  (type $box (struct (field funcref)))
  (import "provider" "f" (func $f (type $base)))
  (global $direct funcref (ref.func $f))
  (global $boxed (mut (ref $box)) (struct.new $box (ref.func $f)))
  (table 1 funcref)
  (elem (i32.const 0) $f)
  (func (export "test") (result i32) (ref.test (ref $sub) (ref.func $f)))
  (func (export "global") (result i32) (ref.test (ref $sub) (global.get $direct)))
  (func (export "field") (result i32) (call_ref $sub (ref.cast (ref $sub) (struct.get $box 0 (global.get $boxed)))))
  (func (export "table") (param i32) (result i32) (call_indirect (type $sub) (local.get 0))))
(assert_return (invoke "test") (i32.const 1))
(assert_return (invoke "global") (i32.const 1))
(assert_return (invoke "field") (i32.const 7))
(assert_return (invoke "table" (i32.const 0)) (i32.const 7))
