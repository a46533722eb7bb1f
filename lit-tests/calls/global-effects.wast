;; RUN: wasm-hone %s --generate-global-effects --optimize-handlers -S -o - | filecheck %s --check-prefixes=CHECK,KNOWN
;; RUN: wasm-hone %s --generate-global-effects --discard-global-effects --optimize-handlers -S -o - \
;; RUN:   | filecheck %s --check-prefixes=CHECK,UNKNOWN

(module
  (tag $e)
  (func $quiet (call $quiet-too))
  (func $quiet-too (call $quiet))
  (func $throws (call $throws-too))
  (func $throws-too (call $throws) (throw $e))
  ;; CHECK:     (func $needs-no-handler
  ;; KNOWN-NOT: try_table
  ;; UNKNOWN:   try_table
  (func $needs-no-handler (block $l (try_table (catch_all $l) (call $quiet))))
  ;; CHECK: (func $needs-a-handler
  ;; CHECK: try_table
  (func $needs-a-handler (block $l (try_table (catch_all $l) (call $throws)))))
