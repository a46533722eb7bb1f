;; scripts/refresh-checks wrote the CHECK lines.
;; RUN: wasm-hone %s --closed-world --refine-types -S -o - | filecheck %s
;; CHECK:      (module
;; CHECK-NEXT:   (rec
;; CHECK-NEXT:     (type $point (;0;) (struct (field i32)))
;; CHECK-NEXT:     (type $holder (;1;) (struct (field (mut (ref $point)))))
;; CHECK-NEXT:     (type $method (;2;) (func (param (ref $point)) (result (ref $point))))
;; CHECK-NEXT:   )
;; CHECK-NEXT:   (type $public (;3;) (struct (field anyref)))
;; CHECK-NEXT:   (type (;4;) (func (result (ref $public))))
;; CHECK-NEXT:   (global $private (;0;) (mut (ref null $point)) (ref.null none))
;; CHECK-NEXT:   (global $exported (;1;) (mut anyref) (ref.null none))
;; CHECK-NEXT:   (export "g" (global $exported))
;; CHECK-NEXT:   (export "main" (func $main))
;; CHECK-NEXT:   (elem (;0;) declare func $identity)
(module
  (type $point (struct (field i32)))
  (type $holder (struct (field (mut anyref))))
  (type $public (struct (field anyref)))
  (type $method (func (param anyref) (result anyref)))
  (global $private (mut anyref) (ref.null none))
  (global $exported (export "g") (mut anyref) (ref.null none))
  ;; CHECK-NEXT:   (func $identity (;0;) (type $method) (param (ref $point)) (result (ref $point))
  ;; CHECK-NEXT:     (local.get 0)
  ;; CHECK-NEXT:   )
  (func $identity (type $method) (local.get 0))
  ;; CHECK-NEXT:   (func $main (;1;) (type 4) (result (ref $public))
  ;; CHECK-NEXT:     (global.set $private
  ;; CHECK-NEXT:       (struct.get $holder 0
  ;; CHECK-NEXT:         (struct.new $holder
  ;; CHECK-NEXT:           (call_ref $method
  ;; CHECK-NEXT:             (struct.new_default $point)
  ;; CHECK-NEXT:             (ref.func $identity)))))
  ;; CHECK-NEXT:     (global.set $exported
  ;; CHECK-NEXT:       (global.get $private))
  ;; CHECK-NEXT:     (struct.new $public
  ;; CHECK-NEXT:       (global.get $private))
  ;; CHECK-NEXT:   )
  ;; CHECK-NEXT: )
  (func $main (export "main") (result (ref $public))
    (global.set $private
      (struct.get $holder 0 (struct.new $holder (call_ref $method (struct.new_default $point) (ref.func $identity)))))
    (global.set $exported (global.get $private))
    (struct.new $public (global.get $private)))
  (elem declare func $identity))
