;; scripts/refresh-checks wrote the CHECK lines.
;; RUN: wasm-hone %s --traps-never-happen --signature-generalizing --type-generalizing -S -o - | filecheck %s
;; CHECK:      (module
;; CHECK-NEXT:   (type $shape (;0;) (sub (struct (field i32))))
;; CHECK-NEXT:   (type $circle (;1;) (sub $shape (struct (field i32) (field f64))))
;; CHECK-NEXT:   (type (;2;) (func (param (ref $shape)) (result i32)))
;; CHECK-NEXT:   (type (;3;) (func (param (ref $shape)) (result f64)))
;; CHECK-NEXT:   (export "a" (func $cast_is_needless))
;; CHECK-NEXT:   (export "b" (func $cast_is_needed))
(module
  (type $shape (sub (struct (field i32))))
  (type $circle (sub $shape (struct (field i32) (field f64))))
  ;; CHECK-NEXT:   (func $cast_is_needless (;0;) (type 2) (param $x (ref $shape)) (result i32)
  ;; CHECK-NEXT:     (struct.get $shape 0
  ;; CHECK-NEXT:       (local.get $x))
  ;; CHECK-NEXT:   )
  (func $cast_is_needless (export "a") (param $x (ref $shape)) (result i32) (local $c (ref $circle))
    (local.set $c (ref.cast (ref $circle) (local.get $x)))
    (struct.get $circle 0 (local.get $c)))
  ;; CHECK-NEXT:   (func $cast_is_needed (;1;) (type 3) (param $x (ref $shape)) (result f64)
  ;; CHECK-NEXT:     (struct.get $circle 1
  ;; CHECK-NEXT:       (ref.cast (ref $circle)
  ;; CHECK-NEXT:         (local.get $x)))
  ;; CHECK-NEXT:   )
  (func $cast_is_needed (export "b") (param $x (ref $shape)) (result f64)
    (struct.get $circle 1 (ref.cast (ref $circle) (local.get $x))))
  ;; CHECK-NEXT:   (func $takes_any_shape (;2;) (type 2) (param $x (ref $shape)) (result i32)
  ;; CHECK-NEXT:     (struct.get $shape 0
  ;; CHECK-NEXT:       (local.get $x))
  ;; CHECK-NEXT:   )
  ;; CHECK-NEXT: )
  (func $takes_any_shape (param $x (ref $circle)) (result i32) (struct.get $circle 0 (local.get $x))))
