;; scripts/refresh-checks wrote the CHECK lines.
;; RUN: wasm-hone %s --closed-world --type-finalizing --minimize-rec-groups -S -o - | filecheck %s
;; CHECK:      (module
;; CHECK-NEXT:   (type $public (;0;) (sub (struct (field f64))))
;; CHECK-NEXT:   (type (;1;) (func (param (ref $public)) (result i32)))
;; CHECK-NEXT:   (type $parent (;2;) (sub (struct)))
;; CHECK-NEXT:   (type $leaf (;3;) (sub final $parent (struct (field i32))))
;; CHECK-NEXT:   (rec
;; CHECK-NEXT:     (type $lookalike (;4;) (sub final $parent (struct (field i32))))
;; CHECK-NEXT:     (type (;5;) (struct))
;; CHECK-NEXT:   )
;; CHECK-NEXT:   (export "test" (func $test))
(module
  (type $public (sub (struct (field f64))))
  (rec
    (type $parent (sub (struct)))
    (type $leaf (sub $parent (struct (field i32))))
    (type $lookalike (sub $parent (struct (field i32))))
    (type $unused (struct)))
  ;; CHECK-NEXT:   (func $test (;0;) (type 1) (param (ref $public)) (result i32)
  ;; CHECK-NEXT:     (ref.test (ref $leaf)
  ;; CHECK-NEXT:       (struct.new_default $lookalike))
  ;; CHECK-NEXT:   )
  ;; CHECK-NEXT: )
  (func $test (export "test") (param (ref $public)) (result i32)
    (ref.test (ref $leaf) (struct.new_default $lookalike))))
