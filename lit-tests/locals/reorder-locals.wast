;; scripts/refresh-checks wrote the CHECK lines.
;; RUN: wasm-hone %s --reorder-locals --no-stack-ir -S -o - | filecheck %s

;; CHECK:      (module
;; CHECK-NEXT:   (type (;0;) (func (param i32)))
;; CHECK-NEXT:   (type (;1;) (func (result i32)))
;; CHECK-NEXT:   (type (;2;) (func (param i32 i32)))
;; CHECK-NEXT:   (import "env" "get" (func $get (;0;) (type 1) (result i32)))
;; CHECK-NEXT:   (import "env" "use" (func $use (;1;) (type 0) (param i32)))
(module
  (import "env" "get" (func $get (result i32)))
  (import "env" "use" (func $use (param i32)))
  ;; CHECK-NEXT:   (func $most-used-first (;2;) (type 0) (param $p i32)
  ;; CHECK-NEXT:     (local $often i32) (local $once i64)
  ;; CHECK-NEXT:     (drop
  ;; CHECK-NEXT:       (local.get $once))
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (local.get $often))
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (local.get $often))
  ;; CHECK-NEXT:   )
  (func $most-used-first (param $p i32) (local $unused i32) (local $once i64) (local $often i32)
    (drop (local.get $once)) (call $use (local.get $often)) (call $use (local.get $often)))
  ;; CHECK-NEXT:   (func $parameters-stay (;3;) (type 2) (param $never i32) (param $used i32)
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (local.get $used))
  ;; CHECK-NEXT:   )
  ;; CHECK-NEXT: )
  (func $parameters-stay (param $never i32) (param $used i32)
    (call $use (local.get $used)))
)
