;; Each kind of assertion can fail.
;; RUN: not wasm-hone wast --fuel=1000000 %s | filecheck %s

(module
  (type $f (func))
  (type $k (cont $f))
  (tag $e)
  (func (export "one") (result i32) (i32.const 1))
  (func (export "signalling") (result f32) (f32.const nan:0x1))
  (func (export "lanes") (result v128) (v128.const i32x4 1 2 3 4))
  (func (export "trap") unreachable)
  (func (export "throw") (throw $e))
  (func (export "hang") (loop (br 0)))
  (func (export "resume") (resume $k (ref.null $k))))

(assert_return (invoke "one") (i32.const 1))
(assert_exhaustion (invoke "hang") "fuel")

;; CHECK: verdicts.wast:20: failed: expected [i32 2], but got [i32 1]
(assert_return (invoke "one") (i32.const 2))
;; CHECK-NEXT: failed: {{.*}} but got [f32 nan:0x1]
(assert_return (invoke "signalling") (f32.const nan:arithmetic))
;; CHECK-NEXT: failed: {{.*}} but got [v128 0x00000004000000030000000200000001]
(assert_return (invoke "lanes") (v128.const i32x4 1 2 3 5))
;; CHECK-NEXT: failed: expected the trap "integer overflow", but got trap: unreachable
(assert_trap (invoke "trap") "integer overflow")
;; CHECK-NEXT: failed: expected the trap "", but got uncaught exception
(assert_trap (invoke "throw") "")
;; CHECK-NEXT: failed: expected the trap "", but got fuel exhausted
(assert_trap (invoke "hang") "")
;; CHECK-NEXT: failed: expected an exception, but got trap
(assert_exception (invoke "trap"))
;; CHECK-NEXT: failed: expected "call stack exhausted", but got fuel exhausted
(assert_exhaustion (invoke "hang") "call stack exhausted")
;; CHECK-NEXT: skipped: the interpreter does not run resume
(assert_trap (invoke "resume") "null")
;; CHECK-NEXT: failed: no function is exported as "none"
(invoke "none")
;; CHECK-NEXT: failed: expected "type mismatch", but the module was accepted
(assert_invalid (module) "type mismatch")
;; CHECK-NEXT: failed: expected "unexpected token", but the module was accepted
(assert_malformed (module quote "(func)") "unexpected token")
;; CHECK-NEXT: failed: expected the link error "unknown import"
(assert_unlinkable (module (import "spectest" "print" (func))) "unknown import")
;; CHECK-NEXT: failed: unknown import "no" "where"
(module (import "no" "where" (func)))
;; CHECK-NEXT: failed: there is no current module
(assert_return (invoke "one") (i32.const 1))
;; CHECK-NEXT: 3 passed, 14 failed, 1 skipped
