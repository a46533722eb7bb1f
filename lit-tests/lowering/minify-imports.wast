;; RUN: wasm-hone %s --minify-imports -S -o - | filecheck %s --check-prefix=IMPORTS
;; RUN: wasm-hone %s --minify-imports-and-exports -S -o - | filecheck %s --check-prefix=EXPORTS
;; RUN: wasm-hone %s --minify-imports-and-exports-and-modules -S -o - | filecheck %s --check-prefix=MODULES

;; IMPORTS:      "imports": [
;; IMPORTS-NEXT:   ["env", "say \"hi\"", "a"],
;; IMPORTS-NEXT:   ["wasi_snapshot_preview1", "fd_write", "b"]
;; IMPORTS-NEXT: ],
;; IMPORTS-NEXT: "exports": [
;; IMPORTS-NEXT: ]
;; IMPORTS:      (import "env" "a"
;; IMPORTS-NEXT: (import "env" "a"
;; IMPORTS-NEXT: (import "wasi_snapshot_preview1" "b"
;; IMPORTS-NEXT: (import "other" "memory"
;; IMPORTS:      (export "main"

;; EXPORTS:      "exports": [
;; EXPORTS-NEXT:   ["main", "c"]
;; EXPORTS:      (import "other" "memory"
;; EXPORTS:      (export "c"

;; MODULES:      ["other", "memory", "c"]
;; MODULES:      (import "a" "a"
;; MODULES:      (import "a" "b"
;; MODULES-NEXT: (import "a" "c"
;; MODULES:      (export "d"
(module
  (import "env" "say \"hi\"" (func))
  (import "env" "say \"hi\"" (func))
  (import "wasi_snapshot_preview1" "fd_write" (func))
  (import "other" "memory" (memory 1))
  (func (export "main")))
