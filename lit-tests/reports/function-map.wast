;; Indices are those of the output: imports first, and nothing that a pass removed.
;; RUN: wasm-hone %s --remove-unused-module-elements --print-function-map | filecheck %s --match-full-lines
;; RUN: wasm-hone %s --remove-unused-module-elements --symbolmap=%t.map -o %t.wasm > %t.out
;; RUN: cat %t.map | filecheck %s --match-full-lines
;; RUN: cat %t.out | filecheck %s --check-prefix=SILENT --allow-empty

;; CHECK:      0:log
;; CHECK-NEXT: 1:ns::main(int)
;; CHECK-NEXT: 2:4
;; SILENT-NOT: log
(module
  (import "env" "unused" (func $unused_import))
  (import "env" "log" (func $log))
  (func $unused)
  (func (@name "ns::main(int)") (export "main") (call $log))
  (func (export "unnamed")))
