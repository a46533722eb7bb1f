;; Of several -O flags, the last that does as much gives the module its final form.
;; RUN: wasm-hone %s -Oz -Oz --time-passes -o %t.wasm 2>&1 | filecheck %s --check-prefix=ONCE
;; RUN: wasm-hone %s -O3 -Oz --time-passes -o %t.wasm 2>&1 | filecheck %s --check-prefix=ONCE
;; ONCE: {{memory-packing +[0-9.]+ +1 +1}}

;; A flag that repeats an earlier one, and is not the last, only cleans up.
;; RUN: wasm-hone %s -O3 -O3 -O3 -Oz --time-passes -o %t.wasm 2>&1 | filecheck %s --check-prefix=TWO
;; RUN: wasm-hone %s -O2 -O3 -Oz --time-passes -o %t.wasm 2>&1 | filecheck %s --check-prefix=THREE
;; TWO: {{inlining-optimizing +[0-9.]+ +2 }}
;; THREE: {{inlining-optimizing +[0-9.]+ +3 }}

;; A later flag that does less takes nothing away from an earlier one.
;; RUN: wasm-hone %s -Oz -O2 --time-passes -o %t.wasm 2>&1 | filecheck %s --check-prefix=BOTH
;; RUN: wasm-hone %s -O2 -O1 --time-passes -o %t.wasm 2>&1 | filecheck %s --check-prefix=BOTH
;; BOTH: {{memory-packing +[0-9.]+ +2 +1}}

(module
  (memory (export "memory") 1)
  (data (i32.const 0) "\00\00\00\00data\00\00\00\00"))
