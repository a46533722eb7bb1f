;; scripts/refresh-checks wrote the CHECK lines.
;; RUN: wasm-hone %s --coalesce-locals --no-stack-ir -S -o - | filecheck %s

;; CHECK:      (module
;; CHECK-NEXT:   (type (;0;) (func (param i32)))
;; CHECK-NEXT:   (type (;1;) (func))
;; CHECK-NEXT:   (type (;2;) (func (result i32)))
;; CHECK-NEXT:   (import "env" "get" (func $get (;0;) (type 2) (result i32)))
;; CHECK-NEXT:   (import "env" "use" (func $use (;1;) (type 0) (param i32)))
(module
  (import "env" "get" (func $get (result i32)))
  (import "env" "use" (func $use (param i32)))
  ;; CHECK-NEXT:   (func $a-copy-goes (;2;) (type 1)
  ;; CHECK-NEXT:     (local $a i32)
  ;; CHECK-NEXT:     (local.set $a
  ;; CHECK-NEXT:       (call $get))
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (local.get $a))
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (local.get $a))
  ;; CHECK-NEXT:   )
  (func $a-copy-goes (local $a i32) (local $b i32)
    (local.set $a (call $get)) (local.set $b (local.get $a)) (call $use (local.get $b)) (call $use (local.get $a)))
  ;; CHECK-NEXT:   (func $a-copy-stays-when-the-values-part (;3;) (type 1)
  ;; CHECK-NEXT:     (local i32) (local $a i32)
  ;; CHECK-NEXT:     (local.set $a
  ;; CHECK-NEXT:       (call $get))
  ;; CHECK-NEXT:     (local.set 0
  ;; CHECK-NEXT:       (call $get))
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (local.get $a))
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (local.get 0))
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (local.get $a))
  ;; CHECK-NEXT:   )
  (func $a-copy-stays-when-the-values-part (local $a i32) (local $b i32)
    (local.set $a (call $get)) (local.set $b (local.get $a)) (local.set $a (call $get))
    (call $use (local.get $b)) (call $use (local.get $a)) (call $use (local.get $b)))
  ;; CHECK-NEXT:   (func $a-dead-parameter-is-reused (;4;) (type 0) (param $p i32)
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (local.get $p))
  ;; CHECK-NEXT:     (local.set $p
  ;; CHECK-NEXT:       (call $get))
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (local.get $p))
  ;; CHECK-NEXT:   )
  (func $a-dead-parameter-is-reused (param $p i32) (local $a i32)
    (call $use (local.get $p)) (local.set $a (call $get)) (call $use (local.get $a)))
  ;; CHECK-NEXT:   (func $zero-cannot-live-in-a-parameter (;5;) (type 0) (param $unused i32)
  ;; CHECK-NEXT:     (local $zero i32)
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (local.get $zero))
  ;; CHECK-NEXT:   )
  ;; CHECK-NEXT: )
  (func $zero-cannot-live-in-a-parameter (param $unused i32) (local $zero i32)
    (call $use (local.get $zero)))
)
