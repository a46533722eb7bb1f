;; A throw goes to the innermost handler that matches, of either kind, and an inlined `delegate` to
;; the caller skips the callee's handlers only.
;; RUN: wasm-hone wast --opt=--optimize-handlers %s
;; RUN: wasm-hone wast '--opt=--inlining --optimize-handlers' %s
;; RUN: wasm-hone wast '--opt=--inlining --translate-to-exnref' %s

(module (tag (export "tag")))
(register "host")

(module
  (import "host" "tag" (tag $alias))
  (import "host" "tag" (tag $imported))
  (tag $e)
  (tag $other)
  (func (export "try-inside-table") (result i32)
    (block $outer
      (try_table (catch $e $outer)
        try throw $e catch $other catch $e (return (i32.const 1)) end))
    (i32.const 2))
  (func (export "table-inside-try") (result i32)
    try
      (block $inner (try_table (catch_all $inner) (throw $e)))
      (return (i32.const 1))
    catch $e end
    (i32.const 2))
  (func (export "two-names-for-one-tag") (result i32)
    (block $outer
      (block $inner (try_table (catch $alias $inner) (catch $imported $outer) (throw $imported)))
      (return (i32.const 1)))
    (i32.const 2))
  (func $delegates (result i32)
    try try throw $e delegate 1 catch $e end
    (i32.const 1))
  (func (export "delegate") (result i32)
    try (result i32) call $delegates catch $e (i32.const 2) end))

(assert_return (invoke "try-inside-table") (i32.const 1))
(assert_return (invoke "table-inside-try") (i32.const 1))
(assert_return (invoke "two-names-for-one-tag") (i32.const 1))
(assert_return (invoke "delegate") (i32.const 2))
