;; scripts/refresh-checks wrote the CHECK lines.
;; RUN: wasm-hone %s --heap-store-optimization -S -o - | filecheck %s
;; CHECK:      (module
;; CHECK-NEXT:   (type $pair (;0;) (struct (field (mut anyref)) (field (mut i32))))
;; CHECK-NEXT:   (type (;1;) (func (result anyref)))
;; CHECK-NEXT:   (type (;2;) (func (result i32)))
;; CHECK-NEXT:   (type (;3;) (func (param anyref) (result anyref)))
;; CHECK-NEXT:   (import "env" "next" (func $next (;0;) (type 2) (result i32)))
(module
  (type $pair (struct (field (mut anyref)) (field (mut i32))))
  (import "env" "next" (func $next (result i32)))
  ;; CHECK-NEXT:   (func $folds (;1;) (type 3) (param $x anyref) (result anyref)
  ;; CHECK-NEXT:     (struct.new $pair
  ;; CHECK-NEXT:       (local.get $x)
  ;; CHECK-NEXT:       (call $next))
  ;; CHECK-NEXT:   )
  (func $folds (param $x anyref) (result anyref) (local $p (ref $pair))
    (local.set $p (struct.new_default $pair))
    (struct.set $pair 0 (local.get $p) (local.get $x))
    (struct.set $pair 1 (local.get $p) (call $next))
    (local.get $p))
  ;; CHECK-NEXT:   (func $stores_itself (;2;) (type 1) (result anyref)
  ;; CHECK-NEXT:     (local $p (ref $pair))
  ;; CHECK-NEXT:     (local.set $p
  ;; CHECK-NEXT:       (struct.new_default $pair))
  ;; CHECK-NEXT:     (struct.set $pair 0
  ;; CHECK-NEXT:       (local.get $p)
  ;; CHECK-NEXT:       (local.get $p))
  ;; CHECK-NEXT:     (local.get $p)
  ;; CHECK-NEXT:   )
  (func $stores_itself (result anyref) (local $p (ref $pair))
    (local.set $p (struct.new_default $pair))
    (struct.set $pair 0 (local.get $p) (local.get $p))
    (local.get $p))
  ;; CHECK-NEXT:   (func $would_reorder_calls (;3;) (type 1) (result anyref)
  ;; CHECK-NEXT:     (local $p (ref $pair))
  ;; CHECK-NEXT:     (local.set $p
  ;; CHECK-NEXT:       (struct.new $pair
  ;; CHECK-NEXT:         (ref.null none)
  ;; CHECK-NEXT:         (call $next)))
  ;; CHECK-NEXT:     (struct.set $pair 0
  ;; CHECK-NEXT:       (local.get $p)
  ;; CHECK-NEXT:       (ref.i31
  ;; CHECK-NEXT:         (call $next)))
  ;; CHECK-NEXT:     (local.get $p)
  ;; CHECK-NEXT:   )
  ;; CHECK-NEXT: )
  (func $would_reorder_calls (result anyref) (local $p (ref $pair))
    (local.set $p (struct.new $pair (ref.null none) (call $next)))
    (struct.set $pair 0 (local.get $p) (ref.i31 (call $next)))
    (local.get $p)))
