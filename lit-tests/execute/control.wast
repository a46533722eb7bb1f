;; What the interpreter's own way of running could get wrong: it reads operands straight from their
;; locals, and computes values straight into the local that is to hold them.
;; RUN: wasm-hone wast %s

(module
  (tag $e (param i32))
  (tag $pair (param i32 i64))
  (func $throw (param i32) (result i32) (throw $e (local.get 0)))

  (func (export "read-then-write") (param $x i32) (result i32)
    (i32.sub (local.get $x) (local.tee $x (i32.const 1))))

  (func (export "branch-not-taken") (param $x i32) (result i32)
    (local.set $x (block (result i32)
      (drop (br_if 0 (i32.const 100) (i32.eqz (local.get $x))))
      (i32.add (local.get $x) (i32.const 1))))
    (local.get $x))

  (func (export "set-not-reached") (param $x i32) (result i32)
    (drop (block (result i32)
      (try_table (catch $e 0) (local.set $x (call $throw (i32.const 9))))
      (i32.const 0)))
    (local.get $x))

  (func (export "abandoned-tuple") (result i32 i32)
    (block $outer (result i32 i32)
      (i32.const 1)
      (block $inner (result i32) (br $outer (i32.const 3) (br $inner (i32.const 2))))))

  (func (export "rethrow-outer") (result i32 i64)
    (try (result i32 i64)
      (do (try $first (result i32 i64)
        (do (throw $pair (i32.const 1) (i64.const 2)))
        (catch_all (try (result i32 i64)
          (do (throw $pair (i32.const 3) (i64.const 4)))
          (catch_all (rethrow $first))))))
      (catch $pair)))

  (func (export "delegate-past-both-kinds") (result i32)
    (try $target (result i32)
      (do
        (block $wrong (try_table (catch_all $wrong)
          (try (do (try (do (throw $e (i32.const 7))) (delegate $target))) (catch_all))))
        (i32.const -1))
      (catch $e))))

(assert_return (invoke "read-then-write" (i32.const 5)) (i32.const 4))
(assert_return (invoke "branch-not-taken" (i32.const 5)) (i32.const 6))
(assert_return (invoke "branch-not-taken" (i32.const 0)) (i32.const 100))
(assert_return (invoke "set-not-reached" (i32.const 5)) (i32.const 5))
(assert_return (invoke "abandoned-tuple") (i32.const 1) (i32.const 2))
(assert_return (invoke "rethrow-outer") (i32.const 1) (i64.const 2))
(assert_return (invoke "delegate-past-both-kinds") (i32.const 7))
