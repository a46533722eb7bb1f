;; scripts/refresh-checks wrote the CHECK lines.
;; RUN: wasm-hone %s --closed-world --type-unfinalizing --reorder-types -S -o - | filecheck %s
;; CHECK:      (module
;; CHECK-NEXT:   (rec
;; CHECK-NEXT:     (type $common (;0;) (sub (struct (field i64))))
;; CHECK-NEXT:     (type $rare (;1;) (sub (struct (field i32))))
;; CHECK-NEXT:   )
;; CHECK-NEXT:   (type $public (;2;) (struct (field f64)))
;; CHECK-NEXT:   (type (;3;) (func (param (ref $public)) (result anyref anyref anyref)))
;; CHECK-NEXT:   (export "make" (func $make))
(module
  (type $public (struct (field f64)))
  (type $rare (struct (field i32)))
  (type $common (struct (field i64)))
  ;; CHECK-NEXT:   (func $make (;0;) (type 3) (param (ref $public)) (result anyref anyref anyref)
  ;; CHECK-NEXT:     (struct.new_default $rare)
  ;; CHECK-NEXT:     (struct.new_default $common)
  ;; CHECK-NEXT:     (struct.new_default $common)
  ;; CHECK-NEXT:   )
  ;; CHECK-NEXT: )
  (func $make (export "make") (param (ref $public)) (result anyref anyref anyref)
    (struct.new_default $rare) (struct.new_default $common) (struct.new_default $common)))
