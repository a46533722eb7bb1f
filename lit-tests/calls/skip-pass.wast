;; Skipping wasm-opt's name for a pass also skips its early run.
;; RUN: wasm-hone %s -O2 --skip-pass=inlining-optimizing -g -S -o - | filecheck %s --check-prefix=KEPT
;; RUN: wasm-hone %s -O2 -g -S -o - | filecheck %s --check-prefix=INLINED

(module
  (import "env" "log" (func $log (param i32)))
  (func $once (param i32) (call $log (i32.eqz (local.get 0))))
  ;; KEPT:        (call $once
  ;; INLINED-NOT: $once
  (func (export "run") (param i32) (call $once (local.get 0))))
