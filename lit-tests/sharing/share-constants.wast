;; RUN: wasm-hone %s --share-constants -g -S -o - | filecheck %s

;; CHECK:     (global {{.*}}f64.const 0x1p-1
;; CHECK-NOT: (global{{ }}
(module
  ;; CHECK:         (func $repeated
  ;; CHECK-COUNT-3: global.get
  ;; CHECK:         f64.const 0x1p+1
  (func $repeated (result f64 f64 f64 f64) (f64.const 0.5) (f64.const 0.5) (f64.const 0.5) (f64.const 2))
  ;; CHECK:         (func $hot
  ;; CHECK:         f64.const 0x1p-1
  (func $hot (param f64) (loop (br_if 0 (f64.lt (local.get 0) (f64.const 0.5))))))
