;; RUN: wasm-hone validate %S/inputs/shop.wat
;; RUN: not wasm-hone validate %S/inputs/shop.wat --disable=sign-ext 2>&1 | filecheck %s --check-prefix=FEATURE
;; FEATURE: uses sign-ext, which is disabled

;; RUN: not wasm-hone validate %s 2>&1 | filecheck %s
;; RUN: not wasm-hone parse %s 2>&1 | filecheck %s
;; CHECK: type mismatch
;; CHECK: i64.const 1

;; What is invalid can still be looked at.
;; RUN: wasm-hone parse %s --no-validate | wasm-hone inspect exports | filecheck %s --check-prefix=EXPORTS
;; EXPORTS: function      0  wrong

;; RUN: not wasm-hone validate %S/inputs/component.wat 2>&1 | filecheck %s --check-prefix=COMPONENT
;; COMPONENT: type mismatch
(module
  (func (export "wrong") (result i32) (i32.eqz (i64.const 1))))
