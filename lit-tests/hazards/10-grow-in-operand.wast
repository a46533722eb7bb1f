;; The size of memory is read after an operand that grows it.
;; RUN: wasm-hone wast "--opt=--value-numbering --simplify-locals"  %s
;; RUN: wasm-hone wast --opt=-Oz  %s
;; RUN: wasm-hone wast --opt=-O3  %s

(module
  (memory 1)
  (func (export "nested") (result i32) (local $before i32)
    (local.set $before (memory.size))
    (i32.add (i32.mul (memory.grow (i32.sub (memory.grow (i32.const 1)) (i32.const 1))) (i32.const 10)) (local.get $before))))
(assert_return (invoke "nested") (i32.const 21))
