;; Folded legacy `try` in every position, and `delegate` to each kind of label.
;; RUN: wasm-hone wast %s
;; RUN: wasm-hone wast --opt=-O0 %s

(module
  (tag $e (param i32))
  (tag $pair (param i32 i64))

  (func (export "operand") (result i32)
    (i32.add
      (try (result i32) (do (throw $e (i32.const 1))) (catch $e))
      (try (result i32) (do (i32.const 2)) (delegate 0))))

  (func (export "condition") (result i32)
    (if (result i32) (try (result i32) (do (throw $e (i32.const 0))) (catch $e) (catch_all (i32.const 1)))
      (then (i32.const 10))
      (else (i32.const 20))))

  (func (export "params") (result i32)
    (i32.const 5)
    (try (param i32) (result i32) (do (throw $e)) (catch $e (i32.add (i32.const 1)))))

  (func (export "pop") (result i32)
    (try (result i32) (do (throw $e (i32.const 7))) (catch $e (i32.sub (pop i32) (i32.const 2)))))

  (func (export "pop-tuple") (result i64)
    (try (result i64)
      (do (throw $pair (i32.const 1) (i64.const 2)))
      (catch $pair (tuple.extract 2 1 (pop (tuple i32 i64))))))

  ;; Tells which handler gets the exception.
  (func $delegate (export "delegate") (param $case i32) (result i32)
    (try $outer (result i32)
      (do
        (block $between (result i32)
          (try $inner (result i32)
            (do
              (if (i32.eq (local.get $case) (i32.const 0))
                (then (try (do (throw $e (i32.const 0))) (delegate $inner))))
              (if (i32.eq (local.get $case) (i32.const 1))
                (then (try (do (throw $e (i32.const 0))) (delegate $between))))
              (if (i32.eq (local.get $case) (i32.const 2))
                (then (try (do (throw $e (i32.const 0))) (delegate $outer))))
              (try (do (throw $e (i32.const 0))) (delegate 3))
              (i32.const 0))
            (catch_all (i32.const 1)))))
      (catch_all (i32.const 2)))))

(assert_return (invoke "operand") (i32.const 3))
(assert_return (invoke "condition") (i32.const 20))
(assert_return (invoke "params") (i32.const 6))
(assert_return (invoke "pop") (i32.const 5))
(assert_return (invoke "pop-tuple") (i64.const 2))
(assert_return (invoke "delegate" (i32.const 0)) (i32.const 1))
(assert_return (invoke "delegate" (i32.const 1)) (i32.const 2))
(assert_return (invoke "delegate" (i32.const 2)) (i32.const 2))
(assert_exception (invoke "delegate" (i32.const 3)))
