;; scripts/refresh-checks wrote the CHECK lines.
;; RUN: wasm-hone %s --strip-eh -S -o - | filecheck %s

;; CHECK:      (module
;; CHECK-NEXT:   (type (;0;) (func (result i32)))
;; CHECK-NEXT:   (import "env" "code" (func $code (;0;) (type 0) (result i32)))
(module
  (import "env" "code" (func $code (result i32)))
  (tag $e (param i32))
  ;; CHECK-NEXT:   (func $legacy (;1;) (type 0) (result i32)
  ;; CHECK-NEXT:     (call $code)
  ;; CHECK-NEXT:   )
  (func $legacy (result i32)
    try (result i32) try (result i32) call $code delegate 0 catch $e catch_all rethrow 0 end)
  ;; CHECK-NEXT:   (func $table (;2;) (type 0) (result i32)
  ;; CHECK-NEXT:     (drop
  ;; CHECK-NEXT:       (call $code))
  ;; CHECK-NEXT:     (unreachable)
  ;; CHECK-NEXT:     (i32.const 0)
  ;; CHECK-NEXT:   )
  ;; CHECK-NEXT: )
  (func $table (result i32)
    (block $l (result i32) (try_table (catch $e $l) (throw $e (call $code))) (i32.const 0))))
