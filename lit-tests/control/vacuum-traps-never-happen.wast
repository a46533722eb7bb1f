;; scripts/refresh-checks wrote the CHECK lines.
;; RUN: wasm-hone %s --vacuum -tnh --no-stack-ir -S -o - | filecheck %s

;; CHECK:      (module
;; CHECK-NEXT:   (type (;0;) (func (param i32)))
;; CHECK-NEXT:   (type (;1;) (func (result i32)))
;; CHECK-NEXT:   (import "env" "get" (func $get (;0;) (type 1) (result i32)))
;; CHECK-NEXT:   (import "env" "use" (func $use (;1;) (type 0) (param i32)))
;; CHECK-NEXT:   (memory (;0;) 1)
(module
  (import "env" "get" (func $get (result i32)))
  (import "env" "use" (func $use (param i32)))
  (memory 1)
  ;; CHECK-NEXT:   (func $drops-an-unused-load (;2;) (type 0) (param $p i32))
  (func $drops-an-unused-load (param $p i32)
    (drop (i32.load (local.get $p))))
  ;; CHECK-NEXT:   (func $drops-a-path-to-a-trap (;3;) (type 0) (param $p i32)
  ;; CHECK-NEXT:     (drop
  ;; CHECK-NEXT:       (call $get))
  ;; CHECK-NEXT:   )
  (func $drops-a-path-to-a-trap (param $p i32)
    (if (call $get) (then (i32.store (local.get $p) (i32.const 1)) (unreachable))))
  ;; CHECK-NEXT:   (func $keeps-a-call-that-may-not-return (;4;) (type 0) (param $p i32)
  ;; CHECK-NEXT:     (if ;; label = @1
  ;; CHECK-NEXT:       (local.get $p)
  ;; CHECK-NEXT:       (then
  ;; CHECK-NEXT:         (call $use
  ;; CHECK-NEXT:           (i32.const 1))
  ;; CHECK-NEXT:         (unreachable)))
  ;; CHECK-NEXT:   )
  ;; CHECK-NEXT: )
  (func $keeps-a-call-that-may-not-return (param $p i32)
    (if (local.get $p) (then (call $use (i32.const 1)) (unreachable))))
)
