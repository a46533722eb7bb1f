;; scripts/refresh-checks wrote the CHECK lines.
;; RUN: wasm-hone %s --shorten-constants --no-stack-ir -S -o - | filecheck %s

;; CHECK:      (module
;; CHECK-NEXT:   (type (;0;) (func (result i32)))
;; CHECK-NEXT:   (type (;1;) (func (param i32)))
;; CHECK-NEXT:   (type (;2;) (func (result f64 f32)))
;; CHECK-NEXT:   (type (;3;) (func (result f64 f64 f64 f32)))
;; CHECK-NEXT:   (import "env" "get" (func $get (;0;) (type 0) (result i32)))
;; CHECK-NEXT:   (import "env" "use" (func $use (;1;) (type 1) (param i32)))
(module
  (import "env" "get" (func $get (result i32)))
  (import "env" "use" (func $use (param i32)))
  ;; CHECK-NEXT:   (func $whole (;2;) (type 2) (result f64 f32)
  ;; CHECK-NEXT:     (f64.convert_i32_s
  ;; CHECK-NEXT:       (i32.const -1000000))
  ;; CHECK-NEXT:     (f32.convert_i32_s
  ;; CHECK-NEXT:       (i32.const 1))
  ;; CHECK-NEXT:   )
  (func $whole (result f64 f32) (f64.const -1000000) (f32.const 1))
  ;; CHECK-NEXT:   (func $not-exact-or-not-shorter (;3;) (type 3) (result f64 f64 f64 f32)
  ;; CHECK-NEXT:     (f64.const 0x1p-1 (;=0.5;))
  ;; CHECK-NEXT:     (f64.const -0x0p+0 (;=-0;))
  ;; CHECK-NEXT:     (f64.const nan (;=NaN;))
  ;; CHECK-NEXT:     (f32.const 0x1.86ap+16 (;=100000;))
  ;; CHECK-NEXT:   )
  ;; CHECK-NEXT: )
  (func $not-exact-or-not-shorter (result f64 f64 f64 f32) (f64.const 0.5) (f64.const -0) (f64.const nan) (f32.const 100000))
)
