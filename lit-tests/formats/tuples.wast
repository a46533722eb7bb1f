;; wasm-opt's tuples.
;; RUN: wasm-hone wast %s

(module
  (type $three (func (result i32 i64 f32)))
  (global $g (mut (tuple i32 i64)) (tuple.make 2 (i32.const 8) (i64.const 9)))
  (table funcref (elem $"three values"))
  (func $"three values" (type $three) (tuple.make 3 (i32.const 1) (i64.const 2) (f32.const 3)))

  (func (export "first") (result i32) (tuple.extract 3 0 (call $"three values")))
  (func (export "middle") (result i64) (tuple.extract 3 1 (call $"three values")))
  (func (export "indirect") (result f32) (tuple.extract 3 2 (call_indirect (type $three) (i32.const 0))))
  (func (export "reference") (result i64) (tuple.extract 3 1 (call_ref $three (ref.func $"three values"))))
  (func (export "made") (result i64) (tuple.extract 3 1 (tuple.make 3 (i32.const 4) (i64.const 5) (i32.const 6))))

  ;; The local after a tuple keeps its index.
  (func (export "local") (result i64 i32 i64 f32 f64) (local $"a tuple" (tuple i32 i64 f32)) (local f64)
    (local.set 1 (f64.const 4))
    (tuple.extract 3 1 (local.tee $"a tuple" (call $"three values")))
    (local.get $"a tuple")
    (local.get 1))

  (func (export "branch") (param i32) (result i64)
    (tuple.extract 2 1
      (block $out (result i32 i64)
        (tuple.drop 2 (br_if $out (global.get $g) (local.get 0)))
        (global.set $g (tuple.make 2 (i32.const 0) (i64.const 10)))
        (global.get $g)))))

(assert_return (invoke "first") (i32.const 1))
(assert_return (invoke "middle") (i64.const 2))
(assert_return (invoke "indirect") (f32.const 3))
(assert_return (invoke "reference") (i64.const 2))
(assert_return (invoke "made") (i64.const 5))
(assert_return (invoke "local") (i64.const 2) (i32.const 1) (i64.const 2) (f32.const 3) (f64.const 4))
(assert_return (invoke "branch" (i32.const 1)) (i64.const 9))
(assert_return (invoke "branch" (i32.const 0)) (i64.const 10))
