;; RUN: wasm-hone wast --opt=--multi-memory-lowering %s
;; RUN: wasm-hone wast --opt=--multi-memory-lowering-with-bounds-checks %s

(module
  (memory $a (export "a") 1 3) (memory $b 1 2) (memory $c 1 4)
  (data (memory $a) (i32.const 0) "\01")
  (data (memory $b) (i32.const 0) "\02")
  (data (memory $c) (i32.const 0) "\03")
  (func (export "a8") (param i32) (result i32) (i32.load8_u $a (local.get 0)))
  (func (export "b8") (param i32) (result i32) (i32.load8_u $b (local.get 0)))
  (func (export "c8") (param i32) (result i32) (i32.load8_u $c (local.get 0)))
  (func (export "grow a") (param i32) (result i32) (memory.grow $a (local.get 0)))
  (func (export "grow b") (param i32) (result i32) (memory.grow $b (local.get 0)))
  (func (export "sizes") (result i32 i32 i32) (memory.size $a) (memory.size $b) (memory.size $c))
  (func (export "copy") (memory.copy $c $b (i32.const 1) (i32.const 0) (i32.const 1)))
  (func (export "store while moving") (i32.store8 $c (i32.const 2) (memory.grow $a (i32.const 1)))))
(assert_return (invoke "grow a" (i32.const 1)) (i32.const 1))
(assert_return (invoke "a8" (i32.const 65536)) (i32.const 0))
(assert_return (invoke "b8" (i32.const 0)) (i32.const 2))
(assert_return (invoke "grow b" (i32.const 2)) (i32.const -1))
(assert_return (invoke "grow b" (i32.const 1)) (i32.const 1))
(assert_return (invoke "c8" (i32.const 0)) (i32.const 3))
(invoke "copy")
(assert_return (invoke "c8" (i32.const 1)) (i32.const 2))
(invoke "store while moving")
(assert_return (invoke "c8" (i32.const 2)) (i32.const 2))
(assert_return (invoke "sizes") (i32.const 3) (i32.const 2) (i32.const 1))

;; Without memory.copy in the module, growing uses loops.
(module
  (memory $a i64 1) (memory $b i64 1)
  (data (memory $b) (i64.const 9) "\07")
  (func (export "f") (result i32)
    (drop (memory.grow $a (i64.const 1)))
    (i32.sub (i32.load8_u $b (i64.const 9)) (i32.load8_u $a (i64.const 65545)))))
(assert_return (invoke "f") (i32.const 7))
