;; RUN: wasm-hone %s --outlining -g -S -o - | filecheck %s

(module
  ;; The locals and one constant differ.
  ;; CHECK:     (func $a
  ;; CHECK-NOT: f64.mul
  ;; CHECK:     call $outlined
  (func $a (param f64) (result f64)
    (local.get 0) (f64.const 2) (f64.mul) (f64.const 3) (f64.mul) (f64.const 4) (f64.add) (local.get 0) (f64.div)
    (f64.const 6) (f64.mul))
  ;; CHECK:     (func $b
  ;; CHECK-NOT: f64.mul
  ;; CHECK:     call $outlined
  (func $b (param i32 f64) (result f64)
    (local.get 1) (f64.const 2) (f64.mul) (f64.const 3) (f64.mul) (f64.const 5) (f64.add) (local.get 1) (f64.div)
    (f64.const 6) (f64.mul))
  ;; A short inner loop is left as it is.
  ;; CHECK:     (func $hot
  ;; CHECK-NOT: call
  ;; CHECK:     (func $outlined{{.*}}(param f64 f64) (result f64)
  (func $hot (param f64)
    (loop
      (local.get 0) (f64.const 2) (f64.mul) (f64.const 3) (f64.mul) (f64.const 5) (f64.add) (local.get 0) (f64.div)
      (f64.const 6) (f64.mul) (local.tee 0) (f64.const 0) (f64.lt) (br_if 0))))
