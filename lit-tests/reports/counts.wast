;; scripts/refresh-checks wrote the CHECK lines.
;; RUN: wasm-hone %s --metrics=before --func-metrics --nm --print-call-graph | filecheck %s

;; CHECK:      Metrics: before
;; CHECK-NEXT: total
;; CHECK-NEXT:  [exports]      : 1
;; CHECK-NEXT:  [funcs]        : 2
;; CHECK-NEXT:  [globals]      : 0
;; CHECK-NEXT:  [imports]      : 1
;; CHECK-NEXT:  [memories]     : 1
;; CHECK-NEXT:  [memory-data]  : 3
;; CHECK-NEXT:  [table-data]   : 0
;; CHECK-NEXT:  [tables]       : 0
;; CHECK-NEXT:  [tags]         : 0
;; CHECK-NEXT:  [total]        : 8
;; CHECK-NEXT:  [vars]         : 1
;; CHECK-NEXT:  block          : 2
;; CHECK-NEXT:  call           : 3
;; CHECK-NEXT:  i32.const      : 1
;; CHECK-NEXT:  local.get      : 2
;; CHECK-NEXT: Metrics
;; CHECK-NEXT: global
;; CHECK-NEXT:  [exports]      : 1
;; CHECK-NEXT:  [funcs]        : 2
;; CHECK-NEXT:  [globals]      : 0
;; CHECK-NEXT:  [imports]      : 1
;; CHECK-NEXT:  [memories]     : 1
;; CHECK-NEXT:  [memory-data]  : 3
;; CHECK-NEXT:  [table-data]   : 0
;; CHECK-NEXT:  [tables]       : 0
;; CHECK-NEXT:  [tags]         : 0
;; CHECK-NEXT: func: twice
;; CHECK-NEXT:  [binary-bytes] : 10
;; CHECK-NEXT:  [total]        : 5
;; CHECK-NEXT:  [vars]         : 1
;; CHECK-NEXT:  block          : 1
;; CHECK-NEXT:  call           : 2
;; CHECK-NEXT:  local.get      : 2
;; CHECK-NEXT: func: main
;; CHECK-NEXT:  [binary-bytes] : 6
;; CHECK-NEXT:  [total]        : 3
;; CHECK-NEXT:  [vars]         : 0
;; CHECK-NEXT:  block          : 1
;; CHECK-NEXT:  call           : 1
;; CHECK-NEXT:  i32.const      : 1
;; CHECK-NEXT:     twice : 5
;; CHECK-NEXT:     main : 3
;; CHECK-NEXT: digraph calls {
;; CHECK-NEXT:   0 [label="log", style=dashed];
;; CHECK-NEXT:   1 [label="twice"];
;; CHECK-NEXT:   2 [label="main", style=bold];
;; CHECK-NEXT:   1 -> 0;
;; CHECK-NEXT:   2 -> 1;
;; CHECK-NEXT: }
(module
  (import "env" "log" (func $log (param i32)))
  (memory 1)
  (data (i32.const 0) "abc")
  (func $twice (param i32) (local i64)
    (call $log (local.get 0))
    (call $log (local.get 0)))
  (func $main (export "main")
    (call $twice (i32.const 1))))
