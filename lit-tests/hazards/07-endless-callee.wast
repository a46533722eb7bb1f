;; A call that never ends is kept, though it has no other effect.
;; RUN: wasm-hone wast --fuel=1000 '--opt=--generate-global-effects --vacuum' %s

(module
  (func $ping (return_call $pong))
  (func $pong (return_call $ping))
  (func $spin (loop $again (br $again)))
  (func (export "cycle") (call $ping))
  (func (export "loop") (call $spin)))

(assert_exhaustion (invoke "cycle") "fuel")
(assert_exhaustion (invoke "loop") "fuel")
