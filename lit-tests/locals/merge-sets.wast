;; scripts/refresh-checks wrote the CHECK lines.
;; RUN: wasm-hone %s --merge-sets --no-stack-ir -S -o - | filecheck %s

;; CHECK:      (module
;; CHECK-NEXT:   (type (;0;) (func (result i32)))
;; CHECK-NEXT:   (type (;1;) (func (param i32) (result i32)))
;; CHECK-NEXT:   (type (;2;) (func (param i32)))
;; CHECK-NEXT:   (import "env" "get" (func $get (;0;) (type 0) (result i32)))
;; CHECK-NEXT:   (import "env" "use" (func $use (;1;) (type 2) (param i32)))
(module
  (import "env" "get" (func $get (result i32)))
  (import "env" "use" (func $use (param i32)))
  ;; CHECK-NEXT:   (func $both-arms (;2;) (type 1) (param $c i32) (result i32)
  ;; CHECK-NEXT:     (local $x i32)
  ;; CHECK-NEXT:     (local.set $x
  ;; CHECK-NEXT:       (if (result i32) ;; label = @1
  ;; CHECK-NEXT:         (local.get $c)
  ;; CHECK-NEXT:         (then
  ;; CHECK-NEXT:           (call $get))
  ;; CHECK-NEXT:         (else
  ;; CHECK-NEXT:           (i32.const 2))))
  ;; CHECK-NEXT:     (local.get $x)
  ;; CHECK-NEXT:   )
  (func $both-arms (param $c i32) (result i32) (local $x i32)
    (if (local.get $c) (then (local.set $x (call $get))) (else (local.set $x (i32.const 2))))
    (local.get $x))
  ;; CHECK-NEXT:   (func $a-default-becomes-the-other-arm (;3;) (type 1) (param $c i32) (result i32)
  ;; CHECK-NEXT:     (local $x i32)
  ;; CHECK-NEXT:     (local.set $x
  ;; CHECK-NEXT:       (if (result i32) ;; label = @1
  ;; CHECK-NEXT:         (local.get $c)
  ;; CHECK-NEXT:         (then
  ;; CHECK-NEXT:           (call $get))
  ;; CHECK-NEXT:         (else
  ;; CHECK-NEXT:           (i32.const 2))))
  ;; CHECK-NEXT:     (local.get $x)
  ;; CHECK-NEXT:   )
  (func $a-default-becomes-the-other-arm (param $c i32) (result i32) (local $x i32)
    (local.set $x (i32.const 2))
    (if (local.get $c) (then (local.set $x (call $get))))
    (local.get $x))
  ;; CHECK-NEXT:   (func $not-a-default-that-the-arm-reads (;4;) (type 1) (param $c i32) (result i32)
  ;; CHECK-NEXT:     (local $x i32)
  ;; CHECK-NEXT:     (local.set $x
  ;; CHECK-NEXT:       (i32.const 2))
  ;; CHECK-NEXT:     (if ;; label = @1
  ;; CHECK-NEXT:       (local.get $c)
  ;; CHECK-NEXT:       (then
  ;; CHECK-NEXT:         (call $use
  ;; CHECK-NEXT:           (local.get $x))
  ;; CHECK-NEXT:         (local.set $x
  ;; CHECK-NEXT:           (call $get))))
  ;; CHECK-NEXT:     (local.get $x)
  ;; CHECK-NEXT:   )
  (func $not-a-default-that-the-arm-reads (param $c i32) (result i32) (local $x i32)
    (local.set $x (i32.const 2))
    (if (local.get $c) (then (call $use (local.get $x)) (local.set $x (call $get))))
    (local.get $x))
  ;; CHECK-NEXT:   (func $every-branch-to-a-block (;5;) (type 0) (result i32)
  ;; CHECK-NEXT:     (local $x i32)
  ;; CHECK-NEXT:     (local.set $x
  ;; CHECK-NEXT:       (block $out (result i32)
  ;; CHECK-NEXT:         (if ;; label = @2
  ;; CHECK-NEXT:           (call $get)
  ;; CHECK-NEXT:           (then
  ;; CHECK-NEXT:             (br $out
  ;; CHECK-NEXT:               (i32.const 1))))
  ;; CHECK-NEXT:         (if ;; label = @2
  ;; CHECK-NEXT:           (call $get)
  ;; CHECK-NEXT:           (then
  ;; CHECK-NEXT:             (br $out
  ;; CHECK-NEXT:               (i32.const 2))))
  ;; CHECK-NEXT:         (i32.const 3)))
  ;; CHECK-NEXT:     (local.get $x)
  ;; CHECK-NEXT:   )
  (func $every-branch-to-a-block (result i32) (local $x i32)
    (block $out
      (if (call $get) (then (local.set $x (i32.const 1)) (br $out)))
      (if (call $get) (then (local.set $x (i32.const 2)) (br $out)))
      (local.set $x (i32.const 3)))
    (local.get $x))
  ;; CHECK-NEXT:   (func $not-when-a-branch-sets-nothing (;6;) (type 0) (result i32)
  ;; CHECK-NEXT:     (local $x i32)
  ;; CHECK-NEXT:     (block $out
  ;; CHECK-NEXT:       (br_if $out
  ;; CHECK-NEXT:         (call $get))
  ;; CHECK-NEXT:       (local.set $x
  ;; CHECK-NEXT:         (i32.const 3)))
  ;; CHECK-NEXT:     (local.get $x)
  ;; CHECK-NEXT:   )
  ;; CHECK-NEXT: )
  (func $not-when-a-branch-sets-nothing (result i32) (local $x i32)
    (block $out (br_if $out (call $get)) (local.set $x (i32.const 3)))
    (local.get $x))
)
