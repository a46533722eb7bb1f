;; RUN: foreach %s not wasm-hone --multi-memory-lowering -o %t 2>&1 | filecheck %s

;; CHECK: $b is imported or exported, which only the first memory may be
(module (memory $a 1) (memory $b (export "b") 1))

;; CHECK: $b differs from the first memory
(module (memory $a 1) (memory $b i64 1))

;; CHECK: a data segment lies outside the initial size of $a
(module (memory $a 1) (memory $b 1) (data (memory $a) (i32.const 65536) "x"))

;; CHECK: the memories do not fit in one
(module (memory 40000) (memory 40000))

;; CHECK: a shared memory other than the last grows
(module (memory $a 1 2 shared) (memory $b 1 2 shared) (func (drop (memory.grow $a (i32.const 1)))))
