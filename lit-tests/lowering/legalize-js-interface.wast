;; RUN: wasm-hone wast --opt=--legalize-js-interface %s

;; The host, whose interface is legal as it is.
(module $host
  (global $high (mut i32) (i32.const 0))
  (func (export "setTempRet0") (param i32) (global.set $high (local.get 0)))
  (func (export "getTempRet0") (result i32) (global.get $high))
  (func (export "swap") (param $low i32) (param $high i32) (param $add i32) (result i32)
    (global.set $high (local.get $low))
    (i32.add (local.get $high) (local.get $add))))
(register "env" $host)

(module
  (import "env" "swap" (func $swap (param i64 i32) (result i64)))
  (table funcref (elem $swap))
  (func (export "f") (param $add i32) (param $x i64) (result i64)
    (call_indirect (param i64 i32) (result i64) (local.get $x) (local.get $add) (i32.const 0))))
(assert_return (invoke "f" (i32.const 1) (i32.const -2) (i32.const 7)) (i32.const 8))
(assert_return (invoke $host "getTempRet0") (i32.const -2))
