;; scripts/refresh-checks wrote the CHECK lines.
;; RUN: wasm-hone %s --propagate-no-return -S -o - | filecheck %s
;; RUN: wasm-hone %s --trim-no-return -S -o - | filecheck %s --check-prefix=TRIM

;; CHECK:      (module
;; CHECK-NEXT:   (type (;0;) (func))
;; CHECK-NEXT:   (type (;1;) (func (param i32)))
;; CHECK-NEXT:   (type (;2;) (func (param i32) (result i32)))
;; CHECK-NEXT:   (import "env" "log" (func $log (;0;) (type 1) (param i32)))
;; CHECK-NEXT:   (tag $e (;0;) (type 0))
;; TRIM:      (module
;; TRIM-NEXT:   (type (;0;) (func))
;; TRIM-NEXT:   (type (;1;) (func (param i32)))
;; TRIM-NEXT:   (type (;2;) (func (param i32) (result i32)))
;; TRIM-NEXT:   (import "env" "log" (func $log (;0;) (type 1) (param i32)))
;; TRIM-NEXT:   (tag $e (;0;) (type 0))
(module
  (import "env" "log" (func $log (param i32)))
  (tag $e)
  ;; CHECK-NEXT:   (func $abort (;1;) (type 0)
  ;; CHECK-NEXT:     (call $log
  ;; CHECK-NEXT:       (i32.const 0))
  ;; CHECK-NEXT:     (throw $e)
  ;; CHECK-NEXT:   )
  ;; TRIM-NEXT:   (func $abort (;1;) (type 0)
  ;; TRIM-NEXT:     (call $log
  ;; TRIM-NEXT:       (i32.const 0))
  ;; TRIM-NEXT:     (throw $e)
  ;; TRIM-NEXT:   )
  (func $abort (call $log (i32.const 0)) (throw $e))
  ;; CHECK-NEXT:   (func $panic (;2;) (type 1) (param i32)
  ;; CHECK-NEXT:     (if ;; label = @1
  ;; CHECK-NEXT:       (local.get 0)
  ;; CHECK-NEXT:       (then
  ;; CHECK-NEXT:         (call $abort))
  ;; CHECK-NEXT:       (else
  ;; CHECK-NEXT:         (return_call $abort)))
  ;; CHECK-NEXT:   )
  ;; TRIM-NEXT:   (func $panic (;2;) (type 1) (param i32)
  ;; TRIM-NEXT:     (if ;; label = @1
  ;; TRIM-NEXT:       (local.get 0)
  ;; TRIM-NEXT:       (then
  ;; TRIM-NEXT:         (call $abort))
  ;; TRIM-NEXT:       (else
  ;; TRIM-NEXT:         (return_call $abort)))
  ;; TRIM-NEXT:   )
  (func $panic (param i32) (if (local.get 0) (then (call $abort)) (else (return_call $abort))))
  ;; CHECK-NEXT:   (func $recovers (;3;) (type 0)
  ;; CHECK-NEXT:     (try_table (catch $e 0) ;; label = @1
  ;; CHECK-NEXT:       (call $abort))
  ;; CHECK-NEXT:   )
  ;; TRIM-NEXT:   (func $recovers (;3;) (type 0)
  ;; TRIM-NEXT:     (try_table (catch $e 0) ;; label = @1
  ;; TRIM-NEXT:       (call $abort))
  ;; TRIM-NEXT:   )
  (func $recovers (block $l (try_table (catch $e $l) (call $abort))))
  ;; CHECK-NEXT:   (func $root (;4;) (type 2) (param $c i32) (result i32)
  ;; CHECK-NEXT:     (if ;; label = @1
  ;; CHECK-NEXT:       (local.get $c)
  ;; CHECK-NEXT:       (then
  ;; CHECK-NEXT:         (call $panic
  ;; CHECK-NEXT:           (i32.const 1))
  ;; CHECK-NEXT:         (unreachable)))
  ;; CHECK-NEXT:     (call $recovers)
  ;; CHECK-NEXT:     (call $abort)
  ;; CHECK-NEXT:     (unreachable)
  ;; CHECK-NEXT:   )
  ;; CHECK-NEXT: )
  ;; TRIM-NEXT:   (func $root (;4;) (type 2) (param $c i32) (result i32)
  ;; TRIM-NEXT:     (if ;; label = @1
  ;; TRIM-NEXT:       (local.get $c)
  ;; TRIM-NEXT:       (then
  ;; TRIM-NEXT:         (call $panic
  ;; TRIM-NEXT:           (i32.const 1))))
  ;; TRIM-NEXT:     (call $recovers)
  ;; TRIM-NEXT:     (call $abort)
  ;; TRIM-NEXT:     (i32.const 2)
  ;; TRIM-NEXT:   )
  ;; TRIM-NEXT: )
  (func $root (param $c i32) (result i32)
    (if (local.get $c) (then (call $panic (i32.const 1)) (call $log (i32.const 1)) (unreachable)))
    (call $recovers)
    (call $abort)
    (i32.const 2)))
