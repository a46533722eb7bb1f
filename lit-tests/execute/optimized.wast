;; --opt does change the module that runs: with a pass that turns a throw into a trap, the script fails.
;; RUN: wasm-hone wast %s
;; RUN: not wasm-hone wast --opt=--strip-eh %s | filecheck %s

(module (tag $e) (func (export "throw") (throw $e)))

;; CHECK: failed: expected an exception, but got trap
(assert_exception (invoke "throw"))
;; CHECK-NEXT: 1 passed, 1 failed, 0 skipped
