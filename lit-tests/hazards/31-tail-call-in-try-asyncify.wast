;; RUN: wasm-hone wast --opt=--asyncify %s

;; A tail call to an import becomes an ordinary call, which the handler around it must not catch.
(module $host (tag $error) (func (export "throw") (throw $error)))
(register "env" $host)
(module
  (import "env" "throw" (func $throw))
  (func (export "f") (block $caught (try_table (catch_all $caught) (return_call $throw)))))
(assert_exception (invoke "f"))
