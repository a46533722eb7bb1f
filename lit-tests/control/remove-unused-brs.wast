;; scripts/refresh-checks wrote the CHECK lines.
;; RUN: wasm-hone %s --remove-unused-brs --shrink-level=1 --size-goal=raw --no-stack-ir -S -o - | filecheck %s

;; CHECK:      (module
;; CHECK-NEXT:   (type (;0;) (func (param i32)))
;; CHECK-NEXT:   (type (;1;) (func (param i32) (result i32)))
;; CHECK-NEXT:   (type (;2;) (func (result i32)))
;; CHECK-NEXT:   (type (;3;) (func))
;; CHECK-NEXT:   (type (;4;) (func (param i32 i32) (result i32)))
;; CHECK-NEXT:   (type (;5;) (func (param i32 i32)))
;; CHECK-NEXT:   (import "env" "get" (func $get (;0;) (type 2) (result i32)))
;; CHECK-NEXT:   (import "env" "use" (func $use (;1;) (type 0) (param i32)))
;; CHECK-NEXT:   (memory (;0;) 1)
(module
  (import "env" "get" (func $get (result i32)))
  (import "env" "use" (func $use (param i32)))
  (memory 1)
  ;; CHECK-NEXT:   (func $blocks-become-if-else (;2;) (type 0) (param $c i32)
  ;; CHECK-NEXT:     (if ;; label = @1
  ;; CHECK-NEXT:       (local.get $c)
  ;; CHECK-NEXT:       (then
  ;; CHECK-NEXT:         (call $use
  ;; CHECK-NEXT:           (i32.const 2)))
  ;; CHECK-NEXT:       (else
  ;; CHECK-NEXT:         (call $use
  ;; CHECK-NEXT:           (i32.const 1))))
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (i32.const 3))
  ;; CHECK-NEXT:   )
  (func $blocks-become-if-else (param $c i32)
    (block $out
      (block $else (br_if $else (local.get $c)) (call $use (i32.const 1)) (br $out))
      (call $use (i32.const 2)))
    (call $use (i32.const 3)))
  ;; CHECK-NEXT:   (func $if-becomes-br_if (;3;) (type 0) (param $c i32)
  ;; CHECK-NEXT:     (loop $again
  ;; CHECK-NEXT:       (call $use
  ;; CHECK-NEXT:         (i32.const 1))
  ;; CHECK-NEXT:       (br_if $again
  ;; CHECK-NEXT:         (call $get)))
  ;; CHECK-NEXT:   )
  (func $if-becomes-br_if (param $c i32)
    (loop $again (call $use (i32.const 1)) (if (call $get) (then (br $again)))))
  ;; CHECK-NEXT:   (func $loop-exit-is-turned-round (;4;) (type 3)
  ;; CHECK-NEXT:     (loop $again
  ;; CHECK-NEXT:       (call $use
  ;; CHECK-NEXT:         (i32.const 1))
  ;; CHECK-NEXT:       (br_if $again
  ;; CHECK-NEXT:         (call $get)))
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (i32.const 2))
  ;; CHECK-NEXT:   )
  (func $loop-exit-is-turned-round
    (block $out (loop $again (call $use (i32.const 1)) (br_if $out (i32.eqz (call $get))) (br $again)))
    (call $use (i32.const 2)))
  ;; CHECK-NEXT:   (func $cheap-arms-become-select (;5;) (type 4) (param $c i32) (param $x i32) (result i32)
  ;; CHECK-NEXT:     (select
  ;; CHECK-NEXT:       (local.get $x)
  ;; CHECK-NEXT:       (i32.const 7)
  ;; CHECK-NEXT:       (local.get $c))
  ;; CHECK-NEXT:   )
  (func $cheap-arms-become-select (param $c i32) (param $x i32) (result i32)
    (if (result i32) (local.get $c) (then (local.get $x)) (else (i32.const 7))))
  ;; CHECK-NEXT:   (func $a-load-stays-conditional (;6;) (type 1) (param $p i32) (result i32)
  ;; CHECK-NEXT:     (if (result i32) ;; label = @1
  ;; CHECK-NEXT:       (local.get $p)
  ;; CHECK-NEXT:       (then
  ;; CHECK-NEXT:         (i32.load
  ;; CHECK-NEXT:           (local.get $p)))
  ;; CHECK-NEXT:       (else
  ;; CHECK-NEXT:         (i32.const 7)))
  ;; CHECK-NEXT:   )
  (func $a-load-stays-conditional (param $p i32) (result i32)
    (if (result i32) (local.get $p) (then (i32.load (local.get $p))) (else (i32.const 7))))
  ;; CHECK-NEXT:   (func $conditions-merge (;7;) (type 5) (param $a i32) (param $b i32)
  ;; CHECK-NEXT:     (loop $again
  ;; CHECK-NEXT:       (call $use
  ;; CHECK-NEXT:         (i32.const 1))
  ;; CHECK-NEXT:       (br_if $again
  ;; CHECK-NEXT:         (i32.or
  ;; CHECK-NEXT:           (local.get $a)
  ;; CHECK-NEXT:           (local.get $b))))
  ;; CHECK-NEXT:   )
  (func $conditions-merge (param $a i32) (param $b i32)
    (loop $again (call $use (i32.const 1)) (br_if $again (local.get $a)) (br_if $again (local.get $b))))
  ;; CHECK-NEXT:   (func $a-call-does-not-merge (;8;) (type 0) (param $a i32)
  ;; CHECK-NEXT:     (loop $again
  ;; CHECK-NEXT:       (br_if $again
  ;; CHECK-NEXT:         (local.get $a))
  ;; CHECK-NEXT:       (br_if $again
  ;; CHECK-NEXT:         (call $get)))
  ;; CHECK-NEXT:   )
  (func $a-call-does-not-merge (param $a i32)
    (loop $again (br_if $again (local.get $a)) (br_if $again (call $get))))
  ;; CHECK-NEXT:   (func $else-goes-after-a-diverging-arm (;9;) (type 1) (param $c i32) (result i32)
  ;; CHECK-NEXT:     (if ;; label = @1
  ;; CHECK-NEXT:       (local.get $c)
  ;; CHECK-NEXT:       (then
  ;; CHECK-NEXT:         (call $use
  ;; CHECK-NEXT:           (i32.const 1))
  ;; CHECK-NEXT:         (unreachable)))
  ;; CHECK-NEXT:     (call $get)
  ;; CHECK-NEXT:   )
  (func $else-goes-after-a-diverging-arm (param $c i32) (result i32)
    (if (result i32) (local.get $c) (then (call $use (i32.const 1)) (unreachable)) (else (call $get))))
  ;; CHECK-NEXT:   (func $default-cases-need-no-entries (;10;) (type 0) (param $i i32)
  ;; CHECK-NEXT:     (block $d
  ;; CHECK-NEXT:       (block $b
  ;; CHECK-NEXT:         (block $a
  ;; CHECK-NEXT:           (br_table $a $b $d
  ;; CHECK-NEXT:             (i32.sub
  ;; CHECK-NEXT:               (local.get $i)
  ;; CHECK-NEXT:               (i32.const 5))))
  ;; CHECK-NEXT:         (call $use
  ;; CHECK-NEXT:           (i32.const 1)))
  ;; CHECK-NEXT:       (call $use
  ;; CHECK-NEXT:         (i32.const 2)))
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (i32.const 3))
  ;; CHECK-NEXT:   )
  ;; CHECK-NEXT: )
  (func $default-cases-need-no-entries (param $i i32)
    (block $d (block $b (block $a (br_table $d $d $d $d $d $a $b $d $d (local.get $i)))
      (call $use (i32.const 1))) (call $use (i32.const 2)))
    (call $use (i32.const 3)))
)
