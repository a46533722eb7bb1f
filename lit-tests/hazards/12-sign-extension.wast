;; Two shifts are a sign extension only when their counts match.
;; RUN: wasm-hone wast "--opt=--optimize-instructions --value-numbering --enable-sign-ext"  %s
;; RUN: wasm-hone wast --opt=-Oz  %s
;; RUN: wasm-hone wast --opt=-O3  %s

(module
  (func (export "uneven") (param $x i32) (result i32) (i32.shr_s (i32.shl (local.get $x) (i32.const 24)) (i32.const 23)))
  (func (export "equals-255") (param $x i32) (result i32)
    (i32.eq (i32.shr_s (i32.shl (local.get $x) (i32.const 24)) (i32.const 24)) (i32.const 255))))
(assert_return (invoke "uneven" (i32.const 0x81)) (i32.const -254))
(assert_return (invoke "equals-255" (i32.const 255)) (i32.const 0))
