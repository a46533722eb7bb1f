;; RUN: wasm-hone %s --asyncify -pa asyncify-verbose -o %t | filecheck %s --check-prefix=ALL --implicit-check-not=asyncify
;; ALL: [asyncify] sleep is an import that can change the state
;; ALL: [asyncify] log is an import that can change the state
;; ALL: [asyncify] leaf can change the state due to sleep
;; ALL: [asyncify] leaf can change the state due to log
;; ALL: [asyncify] f(int, char) can change the state due to an indirect call
;; ALL: [asyncify] above_leaf can change the state due to leaf
;; ALL: [asyncify] above_f can change the state due to f(int, char)

;; RUN: wasm-hone %s --asyncify -pa asyncify-verbose -pa asyncify-imports@env.sl* -pa asyncify-ignore-indirect -pa asyncify-removelist@above_* -o %t | filecheck %s --check-prefix=FEW --implicit-check-not=asyncify
;; FEW: [asyncify] sleep is an import that can change the state
;; FEW: [asyncify] leaf can change the state due to sleep

;; RUN: wasm-hone %s --asyncify -pa asyncify-verbose -pa asyncify-ignore-imports -pa asyncify-ignore-indirect -pa "asyncify-addlist@f(int, char)" -o %t | filecheck %s --check-prefix=ADD --implicit-check-not=asyncify
;; RUN: wasm-hone %s --asyncify -pa asyncify-verbose -pa asyncify-ignore-imports -pa asyncify-ignore-indirect -pa "asyncify-addlist@f(int, char)" -pa asyncify-propagate-addlist -o %t | filecheck %s --check-prefixes=ADD,UP --implicit-check-not=asyncify
;; ADD: [asyncify] f(int, char) is in the add-list
;; ADD: [asyncify] f(int, char) can change the state due to an indirect call
;; UP: [asyncify] above_f can change the state due to f(int, char)

;; RUN: wasm-hone %s --asyncify -pa asyncify-verbose -pa asyncify-onlylist@@%S/inputs/list.txt -o %t | filecheck %s --check-prefix=ONLY --implicit-check-not=above
;; ONLY: [asyncify] leaf is in the only-list
;; ONLY: [asyncify] f(int, char) is in the only-list

;; RUN: wasm-hone %s --asyncify -pa asyncify-relocatable -S -o - | filecheck %s --check-prefix=IMPORTED
;; IMPORTED: (import "env" "__asyncify_state" (global {{.*}} (mut i32)))
;; IMPORTED: (import "env" "__asyncify_data" (global {{.*}} (mut i32)))

;; RUN: wasm-hone %s --asyncify -pa asyncify-export-globals -pa asyncify-in-secondary-memory -pa asyncify-secondary-memory-size@3 -S -o - | filecheck %s --check-prefix=EXPORTED
;; EXPORTED: (memory $asyncify_memory (;1;) 3 3)
;; EXPORTED: (export "__asyncify_state" (global
;; EXPORTED: (export "__asyncify_data" (global

;; RUN: wasm-hone %s --asyncify -pa asyncify-addlist@missing -o %t 2>&1 | filecheck %s --check-prefix=MISSING
;; MISSING: warning: asyncify-addlist has `missing`, which matches no function
;; RUN: not wasm-hone %s --asyncify -pa asyncify-onlylist@sleep -o %t 2>&1 | filecheck %s --check-prefix=IMPORT
;; IMPORT: list imports in asyncify-imports
;; RUN: not wasm-hone %s --asyncify -pa asyncify-onlylist@leaf -pa asyncify-addlist@quiet -o %t 2>&1 | filecheck %s --check-prefix=BOTH
;; BOTH: leave out asyncify-addlist

(module
  (import "env" "sleep" (func $sleep))
  (import "env" "log" (func $log))
  (memory 1)
  (table 1 funcref)
  (func $quiet)
  (func $leaf (call $sleep) (call $quiet) (call $log))
  (func $"f(int, char)" (call_indirect (i32.const 0)))
  (func $above_leaf (call $leaf))
  (func $above_f (call $"f(int, char)")))
