;; scripts/refresh-checks wrote the CHECK lines.
;; RUN: wasm-hone %s --closed-world --type-merging -S -o - | filecheck %s
;; CHECK:      (module
;; CHECK-NEXT:   (rec
;; CHECK-NEXT:     (type $list (;0;) (sub (struct (field (ref null $list)))))
;; CHECK-NEXT:     (type $tested (;1;) (sub $list (struct (field (ref null $list)))))
;; CHECK-NEXT:     (type $twin_1 (;2;) (struct (field i32)))
;; CHECK-NEXT:   )
;; CHECK-NEXT:   (type (;3;) (func (result anyref anyref anyref anyref)))
;; CHECK-NEXT:   (type (;4;) (func (param anyref) (result i32)))
;; CHECK-NEXT:   (export "make" (func $make))
;; CHECK-NEXT:   (export "test" (func $test))
(module
  (rec
    (type $list (sub (struct (field (ref null $list)))))
    (type $same_shape (sub $list (struct (field (ref null $list)))))
    (type $tested (sub $list (struct (field (ref null $list)))))
    (type $twin_1 (struct (field i32)))
    (type $twin_2 (struct (field i32))))
  ;; CHECK-NEXT:   (func $make (;0;) (type 3) (result anyref anyref anyref anyref)
  ;; CHECK-NEXT:     (struct.new_default $list)
  ;; CHECK-NEXT:     (struct.new_default $tested)
  ;; CHECK-NEXT:     (struct.new_default $twin_1)
  ;; CHECK-NEXT:     (struct.new_default $twin_1)
  ;; CHECK-NEXT:   )
  (func $make (export "make") (result anyref anyref anyref anyref)
    (struct.new_default $same_shape) (struct.new_default $tested)
    (struct.new_default $twin_1) (struct.new_default $twin_2))
  ;; CHECK-NEXT:   (func $test (;1;) (type 4) (param $x anyref) (result i32)
  ;; CHECK-NEXT:     (ref.test (ref $tested)
  ;; CHECK-NEXT:       (local.get $x))
  ;; CHECK-NEXT:   )
  ;; CHECK-NEXT: )
  (func $test (export "test") (param $x anyref) (result i32) (ref.test (ref $tested) (local.get $x))))
