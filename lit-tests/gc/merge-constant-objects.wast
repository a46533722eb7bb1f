;; scripts/refresh-checks wrote the CHECK lines.
;; RUN: wasm-hone %s --closed-world --merge-constant-objects -S -o - | filecheck %s
;; CHECK:      (module
;; CHECK-NEXT:   (type $plain (;0;) (struct (field i32)))
;; CHECK-NEXT:   (type $mutable (;1;) (struct (field (mut i32))))
;; CHECK-NEXT:   (type $compared (;2;) (struct (field i64)))
;; CHECK-NEXT:   (type (;3;) (func (result i32 i32 i32)))
;; CHECK-NEXT:   (global $p1 (;0;) (ref $plain) (struct.new $plain (i32.const 1)))
;; CHECK-NEXT:   (global $p2 (;1;) (ref $plain) (struct.new $plain (i32.const 1)))
;; CHECK-NEXT:   (global $c1 (;2;) (ref $compared) (struct.new $compared (i64.const 1)))
;; CHECK-NEXT:   (global $c2 (;3;) (ref $compared) (struct.new $compared (i64.const 1)))
;; CHECK-NEXT:   (global $m1 (;4;) (ref $mutable) (struct.new $mutable (i32.const 1)))
;; CHECK-NEXT:   (global $m2 (;5;) (ref $mutable) (struct.new $mutable (i32.const 1)))
;; CHECK-NEXT:   (export "read" (func $read))
(module
  (type $plain (struct (field i32)))
  (type $compared (struct (field i64)))
  (type $mutable (struct (field (mut i32))))
  (global $p1 (ref $plain) (struct.new $plain (i32.const 1)))
  (global $p2 (ref $plain) (struct.new $plain (i32.const 1)))
  (global $c1 (ref $compared) (struct.new $compared (i64.const 1)))
  (global $c2 (ref $compared) (struct.new $compared (i64.const 1)))
  (global $m1 (ref $mutable) (struct.new $mutable (i32.const 1)))
  (global $m2 (ref $mutable) (struct.new $mutable (i32.const 1)))
  ;; CHECK-NEXT:   (func $read (;0;) (type 3) (result i32 i32 i32)
  ;; CHECK-NEXT:     (struct.get $plain 0
  ;; CHECK-NEXT:       (global.get $p1))
  ;; CHECK-NEXT:     (ref.eq
  ;; CHECK-NEXT:       (global.get $c1)
  ;; CHECK-NEXT:       (global.get $c2))
  ;; CHECK-NEXT:     (struct.get $mutable 0
  ;; CHECK-NEXT:       (global.get $m2))
  ;; CHECK-NEXT:   )
  ;; CHECK-NEXT: )
  (func $read (export "read") (result i32 i32 i32)
    (struct.get $plain 0 (global.get $p2))
    (ref.eq (global.get $c1) (global.get $c2))
    (struct.get $mutable 0 (global.get $m2))))
