;; The machine that runs a relaxed operator decides its result, so none is folded. One engine cannot
;; show the difference, so this looks at the output and then runs it.
;; RUN: wasm-hone %s -O3 --fuzz-exec -S -o - | filecheck %s

(module
  ;; CHECK: i32x4.relaxed_trunc_f32x4_s
  (func (export "trunc") (result v128) (i32x4.relaxed_trunc_f32x4_s (v128.const f32x4 1 2 3 4))))
