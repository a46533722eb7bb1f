;; The operands of what is folded away still run, in order.
;; RUN: wasm-hone wast "--opt=--optimize-instructions --value-numbering --vacuum"  %s
;; RUN: wasm-hone wast --opt=-Oz  %s
;; RUN: wasm-hone wast --opt=-O3  %s

(module
  (global $log (export "log") (mut i32) (i32.const 0))
  (func $note (param $digit i32) (result i32)
    (global.set $log (i32.add (i32.mul (global.get $log) (i32.const 10)) (local.get $digit)))
    (local.get $digit))
  (func (export "fold") (result i32)
    (drop (i32.add (call $note (i32.const 1)) (call $note (i32.const 2))))
    (select (call $note (i32.const 3)) (i32.mul (call $note (i32.const 4)) (i32.const 0)) (i32.const 0)))
  (func (export "trap") (result i32)
    (i32.add (call $note (i32.const 5)) (block (result i32) (drop (call $note (i32.const 6))) (unreachable)))))
(assert_return (invoke "fold") (i32.const 0))
(assert_trap (invoke "trap") "unreachable")
(assert_return (get "log") (i32.const 123456))
