;; RUN: wasm-hone wast --opt=--llvm-memory-copy-fill-lowering %s
;; RUN: not wasm-hone %S/inputs/passive.wat --llvm-memory-copy-fill-lowering -o %t 2>&1 | filecheck %s --check-prefix=PASSIVE
;; RUN: not wasm-hone %S/inputs/array-data.wat --llvm-memory-copy-fill-lowering -o %t 2>&1 | filecheck %s --check-prefix=ARRAY
;; RUN: not wasm-hone %S/inputs/constant-reference.wat --llvm-memory-copy-fill-lowering -Oz -o %t 2>&1 | filecheck %s --check-prefix=REFERENCE

;; PASSIVE: also uses a passive or declarative segment
;; ARRAY: also uses {{.*}}an array filled from a segment
;; REFERENCE: also uses {{.*}}ref.func
(module
  (memory 1)
  (data (i32.const 0) "\00\01\02\03\04\05\06\07\08\09\0a\0b\0c\0d\0e\0f")
  (func (export "copy") (param i32 i32 i32) (memory.copy (local.get 0) (local.get 1) (local.get 2)))
  (func (export "fill") (param i32 i32 i32) (memory.fill (local.get 0) (local.get 1) (local.get 2)))
  (func (export "word") (param i32) (result i64) (i64.load (local.get 0))))

;; Overlap in each direction, over a word and a few bytes.
(invoke "copy" (i32.const 1) (i32.const 0) (i32.const 11))
(assert_return (invoke "word" (i32.const 0)) (i64.const 0x0605040302010000))
(assert_return (invoke "word" (i32.const 8)) (i64.const 0x0f0e0d0c0a090807))
(invoke "copy" (i32.const 0) (i32.const 2) (i32.const 10))
(assert_return (invoke "word" (i32.const 0)) (i64.const 0x0807060504030201))
(assert_return (invoke "word" (i32.const 8)) (i64.const 0x0f0e0d0c0a090a09))
(invoke "fill" (i32.const 1) (i32.const 0x1ab) (i32.const 10))
(assert_return (invoke "word" (i32.const 0)) (i64.const 0xababababababab01))
(assert_return (invoke "word" (i32.const 8)) (i64.const 0x0f0e0d0c0aababab))

;; A trap comes before any byte is written.
(assert_trap (invoke "fill" (i32.const 65528) (i32.const 1) (i32.const 9)) "")
(assert_trap (invoke "copy" (i32.const 65528) (i32.const 0) (i32.const 9)) "")
(assert_return (invoke "word" (i32.const 65528)) (i64.const 0))
(assert_trap (invoke "fill" (i32.const 1) (i32.const 0) (i32.const -1)) "")

(module
  (memory $narrow 1)
  (memory $wide i64 1)
  (func (export "across") (param i64) (result i32)
    (memory.fill $wide (i64.const 100) (i32.const 7) (i64.const 3))
    (memory.copy $narrow $wide (i32.const 200) (local.get 0) (i32.const 4))
    (i32.load $narrow (i32.const 200))))
(assert_return (invoke "across" (i64.const 100)) (i32.const 0x070707))
(assert_trap (invoke "across" (i64.const -1)) "")
