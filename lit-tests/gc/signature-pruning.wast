;; scripts/refresh-checks wrote the CHECK lines.
;; RUN: wasm-hone %s --closed-world --enable-gc --signature-pruning -S -o - | filecheck %s
;; CHECK:      (module
;; CHECK-NEXT:   (rec
;; CHECK-NEXT:     (type $t (;0;) (func (param i32 i64)))
;; CHECK-NEXT:     (type $"#type1 t" (@name "t") (;1;) (func (param i32 f64 i64) (result f32)))
;; CHECK-NEXT:   )
;; CHECK-NEXT:   (type (;2;) (func (result f64)))
;; CHECK-NEXT:   (type (;3;) (func (param i32)))
;; CHECK-NEXT:   (import "env" "effect" (func $effect (;0;) (type 2) (result f64)))
;; CHECK-NEXT:   (table (;0;) 2 funcref)
;; CHECK-NEXT:   (export "main" (func $main))
;; CHECK-NEXT:   (elem (;0;) (i32.const 0) func $reads_first $reads_last)
(module
  (type $t (func (param i32 f64 i64) (result f32)))
  (import "env" "effect" (func $effect (result f64)))
  (table 2 funcref)
  (elem (i32.const 0) $reads_first $reads_last)
  ;; CHECK-NEXT:   (func $reads_first (;1;) (type $t) (param i32 i64)
  ;; CHECK-NEXT:     (drop
  ;; CHECK-NEXT:       (f32.convert_i32_s
  ;; CHECK-NEXT:         (local.get 0)))
  ;; CHECK-NEXT:   )
  (func $reads_first (type $t) (f32.convert_i32_s (local.get 0)))
  ;; CHECK-NEXT:   (func $reads_last (;2;) (type $t) (param i32 i64)
  ;; CHECK-NEXT:     (drop
  ;; CHECK-NEXT:       (f32.convert_i64_s
  ;; CHECK-NEXT:         (local.get 1)))
  ;; CHECK-NEXT:   )
  (func $reads_last (type $t) (return (f32.convert_i64_s (local.get 2))))
  ;; CHECK-NEXT:   (func $only_called_directly (;3;) (type $"#type1 t") (param i32 f64 i64) (result f32)
  ;; CHECK-NEXT:     (f32.demote_f64
  ;; CHECK-NEXT:       (local.get 1))
  ;; CHECK-NEXT:   )
  (func $only_called_directly (type $t) (f32.demote_f64 (local.get 1)))
  ;; CHECK-NEXT:   (func $main (;4;) (type 3) (param $i i32)
  ;; CHECK-NEXT:     (drop
  ;; CHECK-NEXT:       (call $effect))
  ;; CHECK-NEXT:     (call_indirect (type $t)
  ;; CHECK-NEXT:       (i32.const 1)
  ;; CHECK-NEXT:       (i64.const 2)
  ;; CHECK-NEXT:       (local.get $i))
  ;; CHECK-NEXT:   )
  ;; CHECK-NEXT: )
  (func $main (export "main") (param $i i32)
    (drop (call_indirect (type $t) (i32.const 1) (call $effect) (i64.const 2) (local.get $i)))))
