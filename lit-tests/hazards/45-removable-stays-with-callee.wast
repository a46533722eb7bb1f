;; That a function's calls are removable does not pass to a caller that inlines it.
;; RUN: wasm-hone wast '--opt=--no-inline=caller --inlining-optimizing --vacuum' %s

(module
  (global $count (export "count") (mut i32) (i32.const 0))
  (@binaryen.removable.if.unused)
  (func $marked (result i32) (global.get $count))
  (func $caller (result i32)
    (global.set $count (i32.add (call $marked) (i32.const 1)))
    (i32.const 0))
  (func (export "run") (drop (call $caller))))

(invoke "run")
(assert_return (get "count") (i32.const 1))
