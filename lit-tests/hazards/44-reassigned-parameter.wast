;; RUN: wasm-hone wast "--opt=--optimize-casts" %s
;; RUN: wasm-hone wast "--opt=--closed-world --traps-never-happen --gufa" %s
;; RUN: wasm-hone wast "--opt=--closed-world --refine-types" %s
;; RUN: wasm-hone wast "--opt=--closed-world --traps-never-happen -Oz" %s
;; What a cast says of a parameter, or a caller says of it, ends when it is reassigned.
(module
  (type $a (struct (field i32)))
  (type $b (struct (field i64)))
  (func $casts_another_value (param $x anyref) (result i32)
    (local.set $x (struct.new $a (i32.const 7)))
    (struct.get $a 0 (ref.cast (ref $a) (local.get $x))))
  (func $tests_another_value (param $x anyref) (param $y anyref) (result i32)
    (drop (ref.cast (ref $b) (local.get $x)))
    (local.set $x (local.get $y))
    (ref.test (ref $b) (local.get $x)))
  (func (export "main") (result i32 i32 i32) (local $b anyref)
    (call $casts_another_value (local.tee $b (struct.new_default $b)))
    (ref.test (ref $b) (local.get $b))
    (call $tests_another_value (local.get $b) (struct.new_default $a))))
(assert_return (invoke "main") (i32.const 7) (i32.const 1) (i32.const 0))
