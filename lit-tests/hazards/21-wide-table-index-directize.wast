;; An index of 2^32 + k in a 64-bit table is not k.
;; RUN: wasm-hone wast --opt=--directize %s

(module
  (table i64 2 funcref)
  (elem (i64.const 1) $f)
  (func $f)
  (func (export "near") (call_indirect (i64.const 1)))
  (func (export "far") (call_indirect (i64.const 0x100000001))))

(assert_return (invoke "near"))
(assert_trap (invoke "far") "undefined element")
