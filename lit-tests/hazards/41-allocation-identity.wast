;; RUN: wasm-hone wast "--opt=--optimize-casts" %s
;; RUN: wasm-hone wast "--opt=--heap2local" %s
;; RUN: wasm-hone wast "--opt=--closed-world --gufa" %s
;; RUN: wasm-hone wast "--opt=--closed-world --merge-constant-objects" %s
;; RUN: wasm-hone wast "--opt=-O2" %s
;; RUN: wasm-hone wast "--opt=--closed-world -Oz" %s
;; Equal objects are still two objects, and each is itself.
(module
  (type $box (struct (field i32)))
  (global $a (ref $box) (struct.new $box (i32.const 1)))
  (global $b (ref $box) (struct.new $box (i32.const 1)))
  (global $alias (ref $box) (global.get $a))
  (func $make (result (ref $box)) (struct.new $box (i32.const 1)))
  (func (export "globals") (result i32 i32)
    (ref.eq (global.get $a) (global.get $b))
    (ref.eq (global.get $a) (global.get $alias)))
  (func (export "calls") (result i32) (ref.eq (call $make) (call $make)))
  (func (export "copies") (result i32) (local $x eqref) (local $y eqref)
    (local.set $y (local.tee $x (struct.new $box (i32.const 1))))
    (ref.eq (local.get $x) (local.get $y)))
  (func (export "turns") (result i32) (local $new eqref) (local $old eqref) (local $i i32)
    (local.set $new (global.get $a))
    (loop $next
      (local.set $old (local.get $new))
      (local.set $new (struct.new $box (i32.const 1)))
      (br_if $next (i32.lt_u (local.tee $i (i32.add (local.get $i) (i32.const 1))) (i32.const 3))))
    (ref.eq (local.get $old) (local.get $new))))
(assert_return (invoke "globals") (i32.const 0) (i32.const 1))
(assert_return (invoke "calls") (i32.const 0))
(assert_return (invoke "copies") (i32.const 1))
(assert_return (invoke "turns") (i32.const 0))
