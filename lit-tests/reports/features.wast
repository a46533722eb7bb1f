;; RUN: wasm-hone %s --enable-threads --print-features --emit-target-features --print | filecheck %s
;; RUN: wasm-hone %s --enable-threads --emit-target-features -o - | wasm-hone --print-features --print | filecheck %s

;; CHECK:      --enable-nontrapping-float-to-int
;; CHECK-NEXT: --enable-threads
;; CHECK-NEXT: (module
;; CHECK:      (@custom "target_features" {{.*}}"\02+\13nontrapping-fptoint+\07atomics")
(module
  (func (param f32) (result i32) (i32.trunc_sat_f32_s (local.get 0))))
