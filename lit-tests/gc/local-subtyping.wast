;; scripts/refresh-checks wrote the CHECK lines.
;; RUN: wasm-hone %s --local-subtyping -S -o - | filecheck %s
;; CHECK:      (module
;; CHECK-NEXT:   (type $shape (;0;) (sub (struct (field anyref))))
;; CHECK-NEXT:   (type $circle (;1;) (sub $shape (struct (field i31ref))))
;; CHECK-NEXT:   (type (;2;) (func (param i32) (result anyref)))
;; CHECK-NEXT:   (type $square (;3;) (sub $shape (struct (field eqref))))
;; CHECK-NEXT:   (type (;4;) (func (param (ref $circle)) (result anyref)))
;; CHECK-NEXT:   (type (;5;) (func (param anyref) (result anyref)))
(module
  (type $shape (sub (struct (field anyref))))
  (type $circle (sub $shape (struct (field i31ref))))
  (type $square (sub $shape (struct (field eqref))))
  ;; CHECK-NEXT:   (func $joins_what_is_set (;0;) (type 2) (param $c i32) (result anyref)
  ;; CHECK-NEXT:     (local $x (ref null $shape))
  ;; CHECK-NEXT:     (if ;; label = @1
  ;; CHECK-NEXT:       (local.get $c)
  ;; CHECK-NEXT:       (then
  ;; CHECK-NEXT:         (local.set $x
  ;; CHECK-NEXT:           (struct.new_default $circle)))
  ;; CHECK-NEXT:       (else
  ;; CHECK-NEXT:         (local.set $x
  ;; CHECK-NEXT:           (struct.new_default $square))))
  ;; CHECK-NEXT:     (ref.as_non_null
  ;; CHECK-NEXT:       (local.get $x))
  ;; CHECK-NEXT:   )
  (func $joins_what_is_set (param $c i32) (result anyref) (local $x anyref)
    (if (local.get $c)
      (then (local.set $x (struct.new_default $circle)))
      (else (local.set $x (struct.new_default $square))))
    (local.get $x))
  ;; CHECK-NEXT:   (func $may_still_be_null (;1;) (type 2) (param $c i32) (result anyref)
  ;; CHECK-NEXT:     (local $x (ref null $circle))
  ;; CHECK-NEXT:     (if ;; label = @1
  ;; CHECK-NEXT:       (local.get $c)
  ;; CHECK-NEXT:       (then
  ;; CHECK-NEXT:         (local.set $x
  ;; CHECK-NEXT:           (struct.new_default $circle))))
  ;; CHECK-NEXT:     (local.get $x)
  ;; CHECK-NEXT:   )
  (func $may_still_be_null (param $c i32) (result anyref) (local $x anyref)
    (if (local.get $c) (then (local.set $x (struct.new_default $circle))))
    (local.get $x))
  ;; CHECK-NEXT:   (func $cycle (;2;) (type 2) (param $c i32) (result anyref)
  ;; CHECK-NEXT:     (local $x (ref $circle)) (local $y (ref null $circle))
  ;; CHECK-NEXT:     (local.set $x
  ;; CHECK-NEXT:       (struct.new_default $circle))
  ;; CHECK-NEXT:     (loop $again
  ;; CHECK-NEXT:       (local.set $y
  ;; CHECK-NEXT:         (local.get $x))
  ;; CHECK-NEXT:       (local.set $x
  ;; CHECK-NEXT:         (ref.as_non_null
  ;; CHECK-NEXT:           (local.get $y)))
  ;; CHECK-NEXT:       (br_if $again
  ;; CHECK-NEXT:         (local.get $c)))
  ;; CHECK-NEXT:     (ref.as_non_null
  ;; CHECK-NEXT:       (local.get $y))
  ;; CHECK-NEXT:   )
  (func $cycle (param $c i32) (result anyref) (local $x anyref) (local $y anyref)
    (local.set $x (struct.new_default $circle))
    (loop $again
      (local.set $y (local.get $x))
      (local.set $x (local.get $y))
      (br_if $again (local.get $c)))
    (local.get $y))
  ;; CHECK-NEXT:   (func $field_follows_its_object (;3;) (type 4) (param $p (ref $circle)) (result anyref)
  ;; CHECK-NEXT:     (struct.get $circle 0
  ;; CHECK-NEXT:       (local.get $p))
  ;; CHECK-NEXT:   )
  (func $field_follows_its_object (param $p (ref $circle)) (result anyref) (local $s (ref null $shape)) (local $f anyref)
    (local.set $s (local.get $p))
    (local.set $f (struct.get $shape 0 (local.get $s)))
    (local.get $f))
  ;; CHECK-NEXT:   (func $parameter_stays (;4;) (type 5) (param $x anyref) (result anyref)
  ;; CHECK-NEXT:     (struct.new_default $circle)
  ;; CHECK-NEXT:   )
  ;; CHECK-NEXT: )
  (func $parameter_stays (param $x anyref) (result anyref)
    (local.set $x (struct.new_default $circle))
    (local.get $x)))
