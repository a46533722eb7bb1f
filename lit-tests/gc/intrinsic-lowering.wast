;; scripts/refresh-checks wrote the CHECK lines.
;; RUN: wasm-hone %s --enable-gc --optimize-casts --intrinsic-lowering -S -o - | filecheck %s
;; CHECK:      (module
;; CHECK-NEXT:   (type (;0;) (func (param i32) (result i32)))
;; CHECK-NEXT:   (type (;1;) (func))
;; CHECK-NEXT:   (type (;2;) (func (result i32)))
;; CHECK-NEXT:   (type (;3;) (func (param funcref) (result i32)))
;; CHECK-NEXT:   (elem (;0;) declare func $f)
(module
  (import "binaryen-intrinsics" "call.without.effects" (func $pure (param i32 funcref) (result i32)))
  ;; CHECK-NEXT:   (func $f (;0;) (type 0) (param i32) (result i32)
  ;; CHECK-NEXT:     (local.get 0)
  ;; CHECK-NEXT:   )
  (func $f (param i32) (result i32) (local.get 0))
  ;; CHECK-NEXT:   (func $unused (;1;) (type 1))
  (func $unused (drop (call $pure (i32.const 1) (ref.func $f))))
  ;; CHECK-NEXT:   (func $direct (;2;) (type 2) (result i32)
  ;; CHECK-NEXT:     (call $f
  ;; CHECK-NEXT:       (i32.const 1))
  ;; CHECK-NEXT:   )
  (func $direct (result i32) (call $pure (i32.const 1) (ref.func $f)))
  ;; CHECK-NEXT:   (func $indirect (;3;) (type 3) (param $target funcref) (result i32)
  ;; CHECK-NEXT:     (call_ref 0
  ;; CHECK-NEXT:       (i32.const 1)
  ;; CHECK-NEXT:       (ref.cast (ref null 0)
  ;; CHECK-NEXT:         (local.get $target)))
  ;; CHECK-NEXT:   )
  ;; CHECK-NEXT: )
  (func $indirect (param $target funcref) (result i32) (call $pure (i32.const 1) (local.get $target)))
  (elem declare func $f))
