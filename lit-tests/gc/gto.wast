;; scripts/refresh-checks wrote the CHECK lines.
;; RUN: wasm-hone %s --closed-world --gto -S -o - | filecheck %s
;; CHECK:      (module
;; CHECK-NEXT:   (rec
;; CHECK-NEXT:     (type $a (;0;) (sub (struct (field $written (mut i32)))))
;; CHECK-NEXT:     (type $b (;1;) (sub $a (struct (field $written (mut i32)) (field $read_in_b f32))))
;; CHECK-NEXT:   )
;; CHECK-NEXT:   (type (;2;) (func (result i64)))
;; CHECK-NEXT:   (type (;3;) (func (result anyref)))
;; CHECK-NEXT:   (type $public (;4;) (struct (field (mut i32))))
;; CHECK-NEXT:   (type (;5;) (func (param anyref (ref $public)) (result i32 f32)))
;; CHECK-NEXT:   (import "env" "effect" (func $effect (;0;) (type 2) (result i64)))
;; CHECK-NEXT:   (export "make" (func $make))
;; CHECK-NEXT:   (export "use" (func $use))
(module
  (type $a (sub (struct (field $unread (mut i64)) (field $read_in_b (mut f32)) (field $written (mut i32)))))
  (type $b (sub $a (struct (field $unread (mut i64)) (field $read_in_b (mut f32)) (field $written (mut i32)))))
  (type $public (struct (field (mut i32))))
  (import "env" "effect" (func $effect (result i64)))
  ;; CHECK-NEXT:   (func $make (;1;) (type 3) (result anyref)
  ;; CHECK-NEXT:     (drop
  ;; CHECK-NEXT:       (call $effect))
  ;; CHECK-NEXT:     (struct.new $b
  ;; CHECK-NEXT:       (i32.const 2)
  ;; CHECK-NEXT:       (f32.const 0x1p+0 (;=1;)))
  ;; CHECK-NEXT:   )
  (func $make (export "make") (result anyref) (struct.new $b (call $effect) (f32.const 1) (i32.const 2)))
  ;; CHECK-NEXT:   (func $use (;2;) (type 5) (param $x anyref) (param (ref $public)) (result i32 f32)
  ;; CHECK-NEXT:     (local $a (ref null $a))
  ;; CHECK-NEXT:     (local.set $a
  ;; CHECK-NEXT:       (ref.cast (ref null $a)
  ;; CHECK-NEXT:         (local.get $x)))
  ;; CHECK-NEXT:     (drop
  ;; CHECK-NEXT:       (ref.as_non_null
  ;; CHECK-NEXT:         (local.get $a)
  ;; CHECK-NEXT:         (drop
  ;; CHECK-NEXT:           (i64.const 3))))
  ;; CHECK-NEXT:     (struct.set $a $written
  ;; CHECK-NEXT:       (local.get $a)
  ;; CHECK-NEXT:       (i32.const 4))
  ;; CHECK-NEXT:     (struct.get $a $written
  ;; CHECK-NEXT:       (local.get $a))
  ;; CHECK-NEXT:     (struct.get $b $read_in_b
  ;; CHECK-NEXT:       (ref.cast (ref $b)
  ;; CHECK-NEXT:         (local.get $x)))
  ;; CHECK-NEXT:   )
  ;; CHECK-NEXT: )
  (func $use (export "use") (param $x anyref) (param (ref $public)) (result i32 f32) (local $a (ref null $a))
    (local.set $a (ref.cast (ref null $a) (local.get $x)))
    (struct.set $a $unread (local.get $a) (i64.const 3))
    (struct.set $a $written (local.get $a) (i32.const 4))
    (struct.get $a $written (local.get $a))
    (struct.get $b $read_in_b (ref.cast (ref $b) (local.get $x)))))
