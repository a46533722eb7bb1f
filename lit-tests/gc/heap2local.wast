;; scripts/refresh-checks wrote the CHECK lines.
;; RUN: wasm-hone %s --heap2local --vacuum -S -o - | filecheck %s
;; CHECK:      (module
;; CHECK-NEXT:   (type $pair (;0;) (struct (field (mut i32)) (field (mut i32))))
;; CHECK-NEXT:   (type (;1;) (func (param i32) (result i32)))
;; CHECK-NEXT:   (type $ints (;2;) (array (mut i32)))
;; CHECK-NEXT:   (type (;3;) (func (param anyref)))
;; CHECK-NEXT:   (type (;4;) (func (result i32)))
;; CHECK-NEXT:   (type (;5;) (func))
;; CHECK-NEXT:   (type (;6;) (func (param i32 (ref $pair)) (result i32)))
;; CHECK-NEXT:   (import "env" "use" (func $use (;0;) (type 3) (param anyref)))
(module
  (type $pair (struct (field (mut i32)) (field (mut i32))))
  (type $box (struct (field (ref $pair))))
  (type $ints (array (mut i32)))
  (import "env" "use" (func $use (param anyref)))
  ;; CHECK-NEXT:   (func $through_a_local (;1;) (type 1) (param $v i32) (result i32)
  ;; CHECK-NEXT:     (local i32)
  ;; CHECK-NEXT:     (local.set 1
  ;; CHECK-NEXT:       (i32.const 1))
  ;; CHECK-NEXT:     (drop
  ;; CHECK-NEXT:       (i32.const 2))
  ;; CHECK-NEXT:     (drop
  ;; CHECK-NEXT:       (ref.null none))
  ;; CHECK-NEXT:     (local.set 1
  ;; CHECK-NEXT:       (local.get $v))
  ;; CHECK-NEXT:     (local.get 1)
  ;; CHECK-NEXT:   )
  (func $through_a_local (param $v i32) (result i32) (local $p (ref null $pair))
    (local.set $p (struct.new $pair (i32.const 1) (i32.const 2)))
    (struct.set $pair 0 (local.get $p) (local.get $v))
    (struct.get $pair 0 (local.get $p)))
  ;; CHECK-NEXT:   (func $nested (;2;) (type 4) (result i32)
  ;; CHECK-NEXT:     (drop
  ;; CHECK-NEXT:       (i32.const 1))
  ;; CHECK-NEXT:     (i32.const 2)
  ;; CHECK-NEXT:     (drop
  ;; CHECK-NEXT:       (ref.null none))
  ;; CHECK-NEXT:   )
  (func $nested (result i32)
    (struct.get $pair 1 (struct.get $box 0 (struct.new $box (struct.new $pair (i32.const 1) (i32.const 2))))))
  ;; CHECK-NEXT:   (func $array (;3;) (type 1) (param $v i32) (result i32)
  ;; CHECK-NEXT:     (local.get $v)
  ;; CHECK-NEXT:   )
  (func $array (param $v i32) (result i32)
    (array.get $ints (array.new $ints (local.get $v) (i32.const 2)) (i32.const 1)))
  ;; CHECK-NEXT:   (func $unknown_index (;4;) (type 1) (param $i i32) (result i32)
  ;; CHECK-NEXT:     (array.get $ints
  ;; CHECK-NEXT:       (array.new_default $ints
  ;; CHECK-NEXT:         (i32.const 2))
  ;; CHECK-NEXT:       (local.get $i))
  ;; CHECK-NEXT:   )
  (func $unknown_index (param $i i32) (result i32)
    (array.get $ints (array.new_default $ints (i32.const 2)) (local.get $i)))
  ;; CHECK-NEXT:   (func $escapes (;5;) (type 5)
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (struct.new_default $pair))
  ;; CHECK-NEXT:   )
  (func $escapes (call $use (struct.new_default $pair)))
  ;; CHECK-NEXT:   (func $mixes (;6;) (type 6) (param $c i32) (param $other (ref $pair)) (result i32)
  ;; CHECK-NEXT:     (struct.get $pair 0
  ;; CHECK-NEXT:       (if (result (ref $pair)) ;; label = @1
  ;; CHECK-NEXT:         (local.get $c)
  ;; CHECK-NEXT:         (then
  ;; CHECK-NEXT:           (struct.new_default $pair))
  ;; CHECK-NEXT:         (else
  ;; CHECK-NEXT:           (local.get $other))))
  ;; CHECK-NEXT:   )
  ;; CHECK-NEXT: )
  (func $mixes (param $c i32) (param $other (ref $pair)) (result i32)
    (struct.get $pair 0
      (if (result (ref $pair)) (local.get $c) (then (struct.new_default $pair)) (else (local.get $other))))))
