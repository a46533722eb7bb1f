(module
  (func $inner (param i32) (result i32)
    (i32.div_u (i32.const 1) (local.get 0)))
  (func $middle (param i32) (result i32)
    (call $inner (local.get 0)))
  (func $outer (export "f") (param i32) (result i32)
    (call $middle (local.get 0))))

;; Each call that was inlined is a frame, even one that left no instruction.
;; RUN: wasm-hone %s --generate-dwarf -O3 -o %t.wasm
;; RUN: wasm-hone addr2line %t.wasm --code-section-relative 7 | filecheck %s
;; CHECK:      7: inner at {{.*}}inlined-frames.wast:3:6
;; CHECK-NEXT: (inlined by) middle at {{.*}}inlined-frames.wast:5:6
;; CHECK-NEXT: (inlined by) outer at {{.*}}inlined-frames.wast:7:6

;; What is written can be read and moved again.
;; RUN: wasm-hone %t.wasm -Oz -g -o %t.2.wasm
;; RUN: wasm-hone addr2line %t.2.wasm --code-section-relative 7 | filecheck %s

;; Debug information does not change the code.
;; RUN: wasm-hone %t.wasm --strip-debug -o %t.stripped
;; RUN: wasm-hone %s -O3 -o %t.plain
;; RUN: cmp %t.stripped %t.plain
