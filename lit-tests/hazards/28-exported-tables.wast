;; Removing one table leaves each export naming the table that it did.
;; RUN: wasm-hone wast --opt=--remove-unused-module-elements %s

(module
  (table $unused 1 funcref)
  (table $a (export "a") 2 funcref)
  (table $b (export "b") 3 funcref))
(register "tables")
(module
  (import "tables" "a" (table $a 1 funcref))
  (import "tables" "b" (table $b 1 funcref))
  (func (export "sizes") (result i32 i32) (table.size $a) (table.size $b)))

(assert_return (invoke "sizes") (i32.const 2) (i32.const 3))
