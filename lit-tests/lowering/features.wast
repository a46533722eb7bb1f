;; Each lowering leaves no trace of its feature, even when the optimizer runs afterwards, and keeps
;; the other entries of target_features.

;; RUN: wasm-hone %s --signext-lowering -Oz -S -o - | filecheck %s --check-prefix=SIGN --implicit-check-not=extend8 --implicit-check-not=sign-ext
;; SIGN: i32.shr_s
;; SIGN: "\06+\13nontrapping-fptoint+

;; RUN: wasm-hone %s --llvm-nontrapping-fptoint-lowering -Oz -S -o - | filecheck %s --check-prefix=TRUNC --implicit-check-not=trunc_sat --implicit-check-not=fptoint
;; TRUNC: i32.trunc_f32_s
;; TRUNC: "\06+\08sign-ext+

;; RUN: wasm-hone %s --llvm-memory-copy-fill-lowering -Oz -S -o - | filecheck %s --check-prefix=BULK --implicit-check-not=memory.copy --implicit-check-not=memory.fill --implicit-check-not=bulk-memory
;; BULK: i64.store8
;; BULK: "\05+\08sign-ext+

;; RUN: wasm-hone %s --memory64-lowering --table64-lowering -S -o - | filecheck %s --check-prefix=WIDE --implicit-check-not=memory64
;; WIDE: (table (;0;) 2 4 funcref)
;; WIDE: (memory $a (;0;) 1 65536)
;; WIDE: "\06+\08sign-ext+

;; RUN: wasm-hone %s --multi-memory-lowering -S -o - | filecheck %s --check-prefix=MULTI --implicit-check-not=multimemory --implicit-check-not="(memory "
;; MULTI: (memory $combined_memory (;0;) i64 3 100005)
;; MULTI: "\06+\08sign-ext+

(module
  (@custom "target_features"
    "\07+\08sign-ext+\13nontrapping-fptoint+\0bbulk-memory+\0fbulk-memory-opt+\08memory64+\0bmultimemory-\07simd128")
  (table i64 2 4 funcref)
  (memory $a i64 1 100000)
  (memory $b i64 2 5)
  (func (export "sign") (param i32) (result i32) (i32.extend8_s (local.get 0)))
  (func (export "trunc") (param f32) (result i32) (i32.trunc_sat_f32_s (local.get 0)))
  (func (export "bulk") (param $n i64) (result i32)
    (memory.fill $a (i64.const 0) (i32.const 1) (local.get $n))
    (memory.copy $b $a (i64.const 0) (i64.const 0) (local.get $n))
    (i32.load $b (local.get $n))))
