;; scripts/refresh-checks wrote the CHECK lines.
;; RUN: wasm-hone %s --thread-jumps --no-stack-ir -S -o - | filecheck %s

;; CHECK:      (module
;; CHECK-NEXT:   (type (;0;) (func (param i32)))
;; CHECK-NEXT:   (type (;1;) (func (result i32)))
;; CHECK-NEXT:   (type (;2;) (func))
;; CHECK-NEXT:   (import "env" "get" (func $get (;0;) (type 1) (result i32)))
;; CHECK-NEXT:   (import "env" "use" (func $use (;1;) (type 0) (param i32)))
(module
  (import "env" "get" (func $get (result i32)))
  (import "env" "use" (func $use (param i32)))
  ;; CHECK-NEXT:   (func $past-a-jump (;2;) (type 2)
  ;; CHECK-NEXT:     (loop $again
  ;; CHECK-NEXT:       (br_if $again
  ;; CHECK-NEXT:         (call $get))
  ;; CHECK-NEXT:       (return)
  ;; CHECK-NEXT:       (br $again))
  ;; CHECK-NEXT:   )
  (func $past-a-jump
    (loop $again (block $next (br_if $next (call $get)) (return)) (br $again)))
  ;; CHECK-NEXT:   (func $forward-past-the-dispatch (;3;) (type 0) (param $state i32)
  ;; CHECK-NEXT:     (loop ;; label = @1
  ;; CHECK-NEXT:       (block $one
  ;; CHECK-NEXT:         (block $zero
  ;; CHECK-NEXT:           (br_table $zero $one 3
  ;; CHECK-NEXT:             (local.get $state)))
  ;; CHECK-NEXT:         (local.set $state
  ;; CHECK-NEXT:           (i32.const 2))
  ;; CHECK-NEXT:         (return))
  ;; CHECK-NEXT:       (call $use
  ;; CHECK-NEXT:         (i32.const 1)))
  ;; CHECK-NEXT:   )
  (func $forward-past-the-dispatch (param $state i32)
    (loop $dispatch
      (block $two (block $one (block $zero (br_table $zero $one $two (local.get $state)))
        (local.set $state (i32.const 2)) (br $dispatch))
        (call $use (i32.const 1)))))
  ;; CHECK-NEXT:   (func $not-back-into-a-closed-block (;4;) (type 0) (param $state i32)
  ;; CHECK-NEXT:     (loop $dispatch
  ;; CHECK-NEXT:       (block $one
  ;; CHECK-NEXT:         (block $zero
  ;; CHECK-NEXT:           (br_table $zero $one
  ;; CHECK-NEXT:             (local.get $state)))
  ;; CHECK-NEXT:         (call $use
  ;; CHECK-NEXT:           (i32.const 0)))
  ;; CHECK-NEXT:       (local.set $state
  ;; CHECK-NEXT:         (i32.const 0))
  ;; CHECK-NEXT:       (br $dispatch))
  ;; CHECK-NEXT:   )
  (func $not-back-into-a-closed-block (param $state i32)
    (loop $dispatch
      (block $one (block $zero (br_table $zero $one (local.get $state))) (call $use (i32.const 0)))
      (local.set $state (i32.const 0)) (br $dispatch)))
  ;; CHECK-NEXT:   (func $not-when-the-state-is-unknown (;5;) (type 0) (param $state i32)
  ;; CHECK-NEXT:     (loop $dispatch
  ;; CHECK-NEXT:       (block $zero
  ;; CHECK-NEXT:         (br_table $zero 2
  ;; CHECK-NEXT:           (local.get $state)))
  ;; CHECK-NEXT:       (local.set $state
  ;; CHECK-NEXT:         (call $get))
  ;; CHECK-NEXT:       (br $dispatch))
  ;; CHECK-NEXT:   )
  ;; CHECK-NEXT: )
  (func $not-when-the-state-is-unknown (param $state i32)
    (loop $dispatch
      (block $one (block $zero (br_table $zero $one (local.get $state)))
        (local.set $state (call $get)) (br $dispatch))))
)
