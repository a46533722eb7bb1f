;; RUN: wasm-hone parse %s -o %t.wasm

;; RUN: wasm-hone custom get %t.wasm twice | filecheck %s --check-prefix=BOTH
;; BOTH: onetwo
;; RUN: wasm-hone custom get %t.wasm twice --id 2 | filecheck %s --check-prefix=SECOND
;; SECOND: {{^}}two

;; RUN: wasm-hone custom add %t.wasm twice %S/inputs/data.txt --before code -o %t.added
;; RUN: wasm-hone inspect sections %t.added | filecheck %s --check-prefix=ADDED
;; ADDED:      function
;; ADDED-NEXT: twice
;; ADDED-NEXT: code
;; RUN: wasm-hone custom remove %t.added twice --id 1 -o %t.removed
;; RUN: cmp %t.wasm %t.removed

;; RUN: wasm-hone custom add %t.wasm twice %S/inputs/data.txt --replace | wasm-hone print | filecheck %s --check-prefix=REPLACED
;; REPLACED:     (@custom "twice" (before first) "new")
;; REPLACED:     (@custom "once"
;; REPLACED-NOT: twice

;; RUN: wasm-hone custom remove %t.wasm twice | wasm-hone inspect customs | filecheck %s --check-prefix=REMOVED
;; REMOVED:     0  once     0
;; REMOVED-NOT: twice

;; RUN: not wasm-hone custom remove %t.wasm twice --id 1 2>&1 | filecheck %s --check-prefix=ID
;; ID: there is no custom section "twice" with id 1
;; RUN: not wasm-hone custom add %t.wasm x %s --after data 2>&1 | filecheck %s --check-prefix=PLACE
;; PLACE: there is no section "data"
(module
  (@custom "twice" (before first) "one")
  (func)
  (@custom "once" "")
  (@custom "twice" "two"))
