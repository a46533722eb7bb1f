;; RUN: wasm-hone %s --string-lifting --flat -o - | filecheck %s
;; RUN: wasm-hone %s --string-lifting -O --string-lowering-magic-imports --flat -o - | filecheck %s --check-prefix=FOLDED

(module
  (import "'" "a" (global $a (ref extern)))
  (import "string.const" "1" (global $b (ref extern)))
  (import "wasm:js-string" "concat" (func $concat (param externref externref) (result (ref extern))))
  (import "wasm:js-string" "length" (func $length (param externref) (result i32)))
  (import "wasm:js-string" "equals" (func $equals (param externref externref) (result i32)))
  (import "wasm:js-string" "compare" (func $mistyped (param i32) (result i32)))

  ;; CHECK-LABEL: (func $constant (;
  ;; CHECK-NEXT: string.const "a"
  ;; CHECK-NEXT: string.const "\0a\c3\a9/"
  ;; CHECK-NEXT: string.concat
  ;; FOLDED: (import "'" "a\u{a}\u{e9}/"
  ;; FOLDED-LABEL: (func $constant (;
  ;; FOLDED-NEXT: global.get
  ;; FOLDED-NEXT: )
  (func $constant (export "constant") (result externref)
    (call $concat (global.get $a) (global.get $b)))

  ;; CHECK-LABEL: (func $tail
  ;; CHECK-NEXT: local.get 0
  ;; CHECK-NEXT: string.measure_wtf16
  (func $tail (param externref) (result i32)
    (return_call $length (local.get 0)))

  ;; `equals` traps on what is not a string.
  ;; CHECK-LABEL: (func $kept
  ;; CHECK: call $equals
  ;; CHECK-NEXT: call $mistyped
  (func $kept (param externref) (result i32)
    (call $mistyped (call $equals (local.get 0) (global.get $a))))

  ;; CHECK-NOT: string.consts
  (@custom "string.consts" " [\"\", \"\\n\\u00e9\\/\"]"))
