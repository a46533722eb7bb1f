;; scripts/refresh-checks wrote the CHECK lines.
;; RUN: wasm-hone %s --ssa-nomerge --no-stack-ir -S -o - | filecheck %s

;; CHECK:      (module
;; CHECK-NEXT:   (type (;0;) (func (param i32)))
;; CHECK-NEXT:   (type (;1;) (func))
;; CHECK-NEXT:   (type (;2;) (func (result i32)))
;; CHECK-NEXT:   (import "env" "get" (func $get (;0;) (type 2) (result i32)))
;; CHECK-NEXT:   (import "env" "use" (func $use (;1;) (type 0) (param i32)))
(module
  (import "env" "get" (func $get (result i32)))
  (import "env" "use" (func $use (param i32)))
  ;; CHECK-NEXT:   (func $separate-uses-get-separate-locals (;2;) (type 1)
  ;; CHECK-NEXT:     (local $x i32) (local i32)
  ;; CHECK-NEXT:     (local.set $x
  ;; CHECK-NEXT:       (call $get))
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (local.get $x))
  ;; CHECK-NEXT:     (local.set 1
  ;; CHECK-NEXT:       (call $get))
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (local.get 1))
  ;; CHECK-NEXT:     (drop
  ;; CHECK-NEXT:       (call $get))
  ;; CHECK-NEXT:   )
  (func $separate-uses-get-separate-locals (local $x i32)
    (local.set $x (call $get)) (call $use (local.get $x))
    (local.set $x (call $get)) (call $use (local.get $x))
    (local.set $x (call $get)))
  ;; CHECK-NEXT:   (func $writes-that-meet-stay-together (;3;) (type 0) (param $c i32)
  ;; CHECK-NEXT:     (local $x i32)
  ;; CHECK-NEXT:     (if ;; label = @1
  ;; CHECK-NEXT:       (local.get $c)
  ;; CHECK-NEXT:       (then
  ;; CHECK-NEXT:         (local.set $x
  ;; CHECK-NEXT:           (i32.const 1))))
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (local.get $x))
  ;; CHECK-NEXT:   )
  (func $writes-that-meet-stay-together (param $c i32) (local $x i32)
    (if (local.get $c) (then (local.set $x (i32.const 1))))
    (call $use (local.get $x)))
  ;; CHECK-NEXT:   (func $a-handler-sees-the-first-write (;4;) (type 1)
  ;; CHECK-NEXT:     (local $x i32)
  ;; CHECK-NEXT:     (block $caught
  ;; CHECK-NEXT:       (try_table (catch_all $caught) ;; label = @2
  ;; CHECK-NEXT:         (local.set $x
  ;; CHECK-NEXT:           (i32.const 1))
  ;; CHECK-NEXT:         (call $use
  ;; CHECK-NEXT:           (i32.const 0))
  ;; CHECK-NEXT:         (return)))
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (local.get $x))
  ;; CHECK-NEXT:   )
  ;; CHECK-NEXT: )
  (func $a-handler-sees-the-first-write (local $x i32)
    (block $caught
      (try_table (catch_all $caught)
        (local.set $x (i32.const 1)) (call $use (i32.const 0)) (local.set $x (i32.const 2)) (return)))
    (call $use (local.get $x)))
)
