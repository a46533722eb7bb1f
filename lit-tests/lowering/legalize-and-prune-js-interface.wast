;; scripts/refresh-checks wrote the CHECK lines.
;; RUN: wasm-hone %s --legalize-and-prune-js-interface -pa legalize-js-interface-export-originals -pa legalize-js-interface-exported-helpers -g -S -o - | filecheck %s

;; CHECK:      (module
;; CHECK-NEXT:   (type (;0;) (func (param i32)))
;; CHECK-NEXT:   (type (;1;) (func (param v128) (result i32)))
;; CHECK-NEXT:   (type (;2;) (func (result i32 f32)))
;; CHECK-NEXT:   (type (;3;) (func (result i64)))
;; CHECK-NEXT:   (type (;4;) (func (param v128)))
;; CHECK-NEXT:   (type (;5;) (func (result i32)))
;; CHECK-NEXT:   (import "env" "legal" (func $legal (;0;) (type 0) (param i32)))
;; CHECK-NEXT:   (global (;0;) v128 (v128.const i32x4 0x00000000 0x00000000 0x00000000 0x00000000))
;; CHECK-NEXT:   (export "__set_temp_ret" (func $set))
;; CHECK-NEXT:   (export "wide" (func $legalstub$wide))
;; CHECK-NEXT:   (export "dynCall_j" (func $legalstub$wide))
;; CHECK-NEXT:   (export "orig$wide" (func $wide))
;; CHECK-NEXT:   (func $vector (;1;) (type 1) (param v128) (result i32)
;; CHECK-NEXT:     (i32.const 0)
;; CHECK-NEXT:   )
;; CHECK-NEXT:   (func $pair (;2;) (type 2) (result i32 f32)
;; CHECK-NEXT:     (i32.const 0)
;; CHECK-NEXT:     (f32.const 0x0p+0 (;=0;))
;; CHECK-NEXT:   )
(module
  (import "env" "vector" (func $vector (param v128) (result i32)))
  (import "env" "pair" (func $pair (result i32 f32)))
  (import "env" "legal" (func $legal (param i32)))
  (global (export "vector global") v128 (v128.const i64x2 0 0))
  ;; CHECK-NEXT:   (func $set (;3;) (type 0) (param i32))
  (func $set (export "__set_temp_ret") (param i32))
  ;; CHECK-NEXT:   (func $wide (;4;) (type 3) (result i64)
  ;; CHECK-NEXT:     (i64.const 1)
  ;; CHECK-NEXT:   )
  (func $wide (export "wide") (export "dynCall_j") (result i64) (i64.const 1))
  ;; CHECK-NEXT:   (func $takes_vector (;5;) (type 4) (param v128))
  ;; CHECK-NEXT:   (func $legalstub$wide (;6;) (type 5) (result i32)
  ;; CHECK-NEXT:     (local i64)
  ;; CHECK-NEXT:     (local.set 0
  ;; CHECK-NEXT:       (call $wide))
  ;; CHECK-NEXT:     (call $set
  ;; CHECK-NEXT:       (i32.wrap_i64
  ;; CHECK-NEXT:         (i64.shr_u
  ;; CHECK-NEXT:           (local.get 0)
  ;; CHECK-NEXT:           (i64.const 32))))
  ;; CHECK-NEXT:     (i32.wrap_i64
  ;; CHECK-NEXT:       (local.get 0))
  ;; CHECK-NEXT:   )
  ;; CHECK-NEXT: )
  (func $takes_vector (export "takes vector") (param v128)))
