;; A tail call leaves its frame, with its handlers, before its callee runs.
;; RUN: wasm-hone wast '--opt=--no-inline=throw --inlining' %s
;; RUN: wasm-hone wast --opt=--inlining-optimizing %s

(module
  (type $t (func (param i32) (result i32)))
  (tag $e)
  (table funcref (elem $throw))
  (func $throw (type $t) (if (local.get 0) (then (throw $e))) (i32.const 0))

  (func $under-table (param i32) (result i32) (call $throw (local.get 0)))
  (func (export "site-under-try-table") (param i32) (result i32)
    (block $l (try_table (catch_all $l) (return_call $under-table (local.get 0))))
    (i32.const 1))

  (func $under-try (param i32) (result i32) (call $throw (local.get 0)))
  (func (export "site-under-try") (param i32) (result i32)
    try (return_call $under-try (call $throw (i32.gt_u (local.get 0) (i32.const 1)))) catch_all end
    (i32.const 1))

  (func $always (result i32) (throw $e))
  (func $passes-on (result i32) (return_call $always))
  (func (export "through-a-tail-call") (result i32)
    try (return_call $passes-on) catch_all end
    (i32.const 1))

  ;; 1 if the callee's handler catches, 2 if the caller's does.
  (func $callee (param $how i32) (result i32)
    (block $l
      (try_table (catch_all $l)
        (if (i32.eq (local.get $how) (i32.const 0)) (then (return_call $throw (i32.const 1))))
        (if (i32.eq (local.get $how) (i32.const 1))
          (then (return_call_indirect (type $t) (local.get $how) (i32.const 0))))
        (if (i32.eq (local.get $how) (i32.const 2))
          (then (return_call_ref $t (local.get $how) (ref.func $throw))))
        (return_call $throw (call $throw (i32.eq (local.get $how) (i32.const 3))))))
    (i32.const 1))
  (func (export "in-the-callee") (param $how i32) (result i32)
    try (result i32) (call $callee (local.get $how)) catch_all (i32.const 2) end))

(assert_return (invoke "site-under-try-table" (i32.const 0)) (i32.const 0))
(assert_exception (invoke "site-under-try-table" (i32.const 1)))
(assert_return (invoke "site-under-try" (i32.const 0)) (i32.const 0))
(assert_return (invoke "site-under-try" (i32.const 2)) (i32.const 1))
(assert_exception (invoke "through-a-tail-call"))
(assert_return (invoke "in-the-callee" (i32.const 0)) (i32.const 2))
(assert_return (invoke "in-the-callee" (i32.const 1)) (i32.const 2))
(assert_return (invoke "in-the-callee" (i32.const 2)) (i32.const 2))
(assert_return (invoke "in-the-callee" (i32.const 3)) (i32.const 1))
(assert_return (invoke "in-the-callee" (i32.const 4)) (i32.const 0))
