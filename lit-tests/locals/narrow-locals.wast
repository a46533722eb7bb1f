;; scripts/refresh-checks wrote the CHECK lines.
;; RUN: wasm-hone %s --narrow-locals --optimize-instructions --no-stack-ir -S -o - | filecheck %s

;; CHECK:      (module
;; CHECK-NEXT:   (type (;0;) (func))
;; CHECK-NEXT:   (type (;1;) (func (result i32)))
;; CHECK-NEXT:   (type (;2;) (func (param i32)))
;; CHECK-NEXT:   (type (;3;) (func (param i64) (result i64)))
;; CHECK-NEXT:   (import "env" "get" (func $get (;0;) (type 1) (result i32)))
;; CHECK-NEXT:   (import "env" "use" (func $use (;1;) (type 2) (param i32)))
;; CHECK-NEXT:   (import "env" "wide" (func $wide (;2;) (type 3) (param i64) (result i64)))
(module
  (import "env" "get" (func $get (result i32)))
  (import "env" "use" (func $use (param i32)))
  (import "env" "wide" (func $wide (param i64) (result i64)))
  ;; CHECK-NEXT:   (func $extended-then-wrapped (;3;) (type 0)
  ;; CHECK-NEXT:     (local $x i32)
  ;; CHECK-NEXT:     (local.set $x
  ;; CHECK-NEXT:       (call $get))
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (local.get $x))
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (local.get $x))
  ;; CHECK-NEXT:   )
  (func $extended-then-wrapped (local $x i64)
    (local.set $x (i64.extend_i32_u (call $get)))
    (call $use (i32.wrap_i64 (local.get $x))) (call $use (i32.wrap_i64 (local.get $x))))
  ;; CHECK-NEXT:   (func $not-when-high-bits-are-written-and-read (;4;) (type 0)
  ;; CHECK-NEXT:     (local $x i64)
  ;; CHECK-NEXT:     (local.set $x
  ;; CHECK-NEXT:       (i64.extend_i32_s
  ;; CHECK-NEXT:         (call $get)))
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (i32.wrap_i64
  ;; CHECK-NEXT:         (local.get $x)))
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (i32.wrap_i64
  ;; CHECK-NEXT:         (local.get $x)))
  ;; CHECK-NEXT:     (drop
  ;; CHECK-NEXT:       (call $wide
  ;; CHECK-NEXT:         (local.get $x)))
  ;; CHECK-NEXT:   )
  ;; CHECK-NEXT: )
  (func $not-when-high-bits-are-written-and-read (local $x i64)
    (local.set $x (i64.extend_i32_s (call $get)))
    (call $use (i32.wrap_i64 (local.get $x))) (call $use (i32.wrap_i64 (local.get $x)))
    (drop (call $wide (local.get $x))))
)
