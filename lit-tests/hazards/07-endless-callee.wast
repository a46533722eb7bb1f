;; A call that never ends is kept, though it has no other effect. Endless recursion shows that by
;; running out of stack.
;; RUN: wasm-hone wast '--opt=--generate-global-effects --dae' %s

(module
  (func $ping (export "ping") (result i32) (i32.eqz (call $pong)))
  (func $pong (export "pong") (result i32) (i32.eqz (call $ping)))
  (func $ignore (param i32))
  (func (export "run") (call $ignore (call $ping))))

(assert_exhaustion (invoke "run") "call stack exhausted")
