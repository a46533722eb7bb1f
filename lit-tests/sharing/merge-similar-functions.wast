;; RUN: foreach %s wasm-hone --merge-similar-functions --size-goal=raw -g -S -o - | filecheck %s

;; Constants that always agree share a parameter. A function with one call needs no thunk.
;; CHECK:      (module $constants
;; CHECK:      (func $a (;
;; CHECK:      call ${{[ab]}}.shared
;; CHECK-NOT:  (func $b (;
;; CHECK:      (func $caller (;
;; CHECK:      call ${{[ab]}}.shared
;; CHECK:      (func $short (;
;; CHECK-NOT:  call
;; CHECK:      (func ${{[ab]}}.shared {{.*}}(param f64 f64) (result f64)
(module $constants
  (func $a (export "a") (param f64) (result f64)
    (local.get 0) (f64.const 1) (f64.add) (f64.const 7) (f64.mul) (f64.const 1) (f64.sub) (f64.const 9) (f64.div))
  (func $b (param f64) (result f64)
    (local.get 0) (f64.const 2) (f64.add) (f64.const 7) (f64.mul) (f64.const 2) (f64.sub) (f64.const 9) (f64.div))
  (func $caller (export "caller") (result f64) (call $b (f64.const 0)))
  (func $short (export "short") (result i32) (i32.const 1) (i32.const 2) (i32.add) (i32.const 3) (i32.add))
  (func $short2 (export "short2") (result i32) (i32.const 4) (i32.const 5) (i32.add) (i32.const 6) (i32.add)))
