;; scripts/refresh-checks wrote the CHECK lines.
;; RUN: wasm-hone %s --closed-world --unsubtyping -S -o - | filecheck %s
;; CHECK:      (module
;; CHECK-NEXT:   (type (;0;) (func (result i32)))
;; CHECK-NEXT:   (rec
;; CHECK-NEXT:     (type $a (;1;) (sub (struct)))
;; CHECK-NEXT:     (type $flows_into_a (;2;) (sub $a (struct (field i32))))
;; CHECK-NEXT:     (type $b (;3;) (sub (struct (field f32))))
;; CHECK-NEXT:     (type $passes_a_cast (;4;) (sub $b (struct (field f32) (field i32))))
;; CHECK-NEXT:     (type $independent (;5;) (sub (struct (field i64))))
;; CHECK-NEXT:   )
;; CHECK-NEXT:   (global $a (;0;) (ref $a) (struct.new_default $flows_into_a))
;; CHECK-NEXT:   (global $any (;1;) anyref (struct.new_default $independent))
;; CHECK-NEXT:   (export "test" (func $test))
(module
  (type $a (sub (struct)))
  (type $flows_into_a (sub $a (struct (field i32))))
  (type $b (sub (struct (field f32))))
  (type $passes_a_cast (sub $b (struct (field f32) (field i32))))
  (type $independent (sub $a (struct (field i64))))
  (global $a (ref $a) (struct.new_default $flows_into_a))
  (global $any anyref (struct.new_default $independent))
  ;; CHECK-NEXT:   (func $test (;0;) (type 0) (result i32)
  ;; CHECK-NEXT:     (ref.test (ref $b)
  ;; CHECK-NEXT:       (struct.new_default $passes_a_cast))
  ;; CHECK-NEXT:   )
  ;; CHECK-NEXT: )
  (func $test (export "test") (result i32) (ref.test (ref $b) (struct.new_default $passes_a_cast))))
