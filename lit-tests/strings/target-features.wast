;; Lowering takes strings out of target_features, and keeps the other entries.
;; RUN: wasm-hone %s --string-lowering -S -o - | filecheck %s

;; CHECK: "target_features" {{.*}}"\01+\02gc")
(module
  (global (export "s") stringref (string.const "a"))
  (@custom "target_features" "\02+\07strings+\02gc"))
