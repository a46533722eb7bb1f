;; RUN: wasm-hone wast --opt=--llvm-nontrapping-fptoint-lowering %s

;; The trapping conversion that the lowering uses is never reached with a value outside its range.
(module
  (func (export "s") (param f64) (result i32) (i32.trunc_sat_f64_s (local.get 0)))
  (func (export "u") (param f64) (result i32) (i32.trunc_sat_f64_u (local.get 0))))
(assert_return (invoke "s" (f64.const -2147483649)) (i32.const -2147483648))
(assert_return (invoke "s" (f64.const -2147483648.9)) (i32.const -2147483648))
(assert_return (invoke "s" (f64.const -2147483647.9)) (i32.const -2147483647))
(assert_return (invoke "s" (f64.const 2147483647.9)) (i32.const 2147483647))
(assert_return (invoke "u" (f64.const -1)) (i32.const 0))
(assert_return (invoke "u" (f64.const 4294967296)) (i32.const -1))
