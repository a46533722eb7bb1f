;; RUN: foreach %s wasm-hone -S -o - 2>&1 | filecheck %s

;; Unknown sections keep their content, their order and their place.
;; CHECK: (@custom "first" (before first) "\00\ff")
;; CHECK-NEXT: (type
;; CHECK-NEXT: (@custom "twice" (after type) "a")
;; CHECK-NEXT: (@custom "twice" (after type) "b")
;; CHECK-NEXT: (memory
;; CHECK-NEXT: (@custom "middle" (after memory) "")
;; CHECK-NEXT: (func
;; CHECK-NEXT: (@custom "last" (after code) "z")
(module
  (@custom "last" "z")
  (@custom "first" (before first) "\00\ff")
  (@custom "twice" (after type) "a")
  (@custom "twice" (after type) "b")
  (@custom "middle" (after memory) "")
  (memory 1)
  (func))

;; Names out of order, as dart2wasm writes them, and one for a function that does not exist.
;; CHECK: (func $a (;0;)
;; CHECK-NEXT: (func $b (;1;)
(module
  (func)
  (func)
  (@custom "name" "\01\0a\03\01\01b\00\01a\09\01c"))

;; A subsection that is cut short loses only itself.
;; CHECK-DAG: part of the name section is malformed
;; CHECK-DAG: (memory $m
(module
  (memory 1)
  (func)
  (@custom "name" "\01\04\01\00\09f" "\06\04\01\00\01m"))
