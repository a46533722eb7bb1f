;; RUN: wasm-hone wast "--opt=--optimize-casts" %s
;; RUN: wasm-hone wast "--opt=--closed-world --gto" %s
;; RUN: wasm-hone wast "--opt=-O2" %s
;; The null check comes before the call, so the call must not run.
(module
  (type $cell (struct (field (mut i32))))
  (global $calls (export "calls") (mut i32) (i32.const 0))
  (global $cell (mut (ref null $cell)) (ref.null none))
  (func $count (result i32) (global.set $calls (i32.add (global.get $calls) (i32.const 1))) (i32.const 0))
  (func (export "make") (global.set $cell (struct.new_default $cell)))
  (func (export "checked") (struct.set $cell 0 (ref.as_non_null (global.get $cell)) (call $count)))
  (func (export "unchecked") (struct.set $cell 0 (global.get $cell) (call $count))))
(assert_trap (invoke "checked") "null")
(assert_return (get "calls") (i32.const 0))
(assert_trap (invoke "unchecked") "null")
(assert_return (get "calls") (i32.const 1))
