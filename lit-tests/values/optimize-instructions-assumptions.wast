;; scripts/refresh-checks wrote the CHECK lines.
;; RUN: wasm-hone %s --optimize-instructions --fast-math --low-memory-unused --no-stack-ir -S -o - | filecheck %s

;; CHECK:      (module
;; CHECK-NEXT:   (type (;0;) (func (param i32)))
;; CHECK-NEXT:   (type (;1;) (func (result i32)))
;; CHECK-NEXT:   (type (;2;) (func (param f64) (result f64)))
;; CHECK-NEXT:   (import "env" "get" (func $get (;0;) (type 1) (result i32)))
;; CHECK-NEXT:   (import "env" "use" (func $use (;1;) (type 0) (param i32)))
;; CHECK-NEXT:   (memory (;0;) 1)
(module
  (import "env" "get" (func $get (result i32)))
  (import "env" "use" (func $use (param i32)))
  (memory 1)
  ;; CHECK-NEXT:   (func $fast-math (;2;) (type 2) (param $f f64) (result f64)
  ;; CHECK-NEXT:     (local.get $f)
  ;; CHECK-NEXT:   )
  (func $fast-math (param $f f64) (result f64)
    (f64.mul (f64.sub (local.get $f) (f64.const 0)) (f64.const 1)))
  ;; CHECK-NEXT:   (func $low-offsets-fold (;3;) (type 0) (param $x i32)
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (i32.load offset=8
  ;; CHECK-NEXT:         (local.get $x)))
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (i32.load
  ;; CHECK-NEXT:         (i32.add
  ;; CHECK-NEXT:           (local.get $x)
  ;; CHECK-NEXT:           (i32.const 1024))))
  ;; CHECK-NEXT:   )
  ;; CHECK-NEXT: )
  (func $low-offsets-fold (param $x i32)
    (call $use (i32.load offset=4 (i32.add (local.get $x) (i32.const 4))))
    (call $use (i32.load (i32.add (local.get $x) (i32.const 1024)))))
)
