;; RUN: wasm-hone %s --closed-world --remove-unused-module-elements -g -S -o - | filecheck %s --check-prefix=CLOSED
;; RUN: wasm-hone %s --remove-unused-module-elements -g -S -o - | filecheck %s --check-prefix=OPEN

(module
  (type $base (sub (func (result i32))))
  (type $derived (sub $base (func (result i32))))
  (elem declare func $called)
  (global (export "uncalled") funcref (ref.func $uncalled))
  (func (export "main") (result i32) (call_ref $base (ref.func $called)))
  ;; CLOSED:      (func $called
  ;; CLOSED-NEXT: i32.const 1
  (func $called (type $derived) (i32.const 1))
  ;; CLOSED:      (func $uncalled
  ;; CLOSED-NEXT: unreachable
  ;; OPEN:        (func $uncalled
  ;; OPEN-NEXT:   i64.const 2
  (func $uncalled (result i64) (i64.const 2)))
