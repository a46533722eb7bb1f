;; State is observable after a trap, so what may trap does not move past a write.
;; RUN: wasm-hone wast "--opt=--simplify-locals"  %s
;; RUN: wasm-hone wast --opt=-Oz  %s
;; RUN: wasm-hone wast --opt=-O3  %s

(module
  (memory 1)
  (global $g (export "g") (mut i32) (i32.const 0))
  (data $d "x")
  (func (export "global") (param $n i32) (result i32) (local $q i32)
    (local.set $q (i32.div_u (i32.const 1) (local.get $n)))
    (global.set $g (i32.const 1))
    (local.get $q))
  (func (export "store") (param $n i32) (result i32) (local $q i32)
    (local.set $q (i32.div_u (i32.const 1) (local.get $n)))
    (i32.store (i32.const 0) (i32.const 1))
    (local.get $q))
  (func (export "drop") (param $n i32) (result i32) (local $q i32)
    (local.set $q (i32.div_u (i32.const 1) (local.get $n)))
    (data.drop $d)
    (local.get $q))
  (func (export "peek") (result i32) (i32.load (i32.const 0)))
  (func (export "init") (memory.init $d (i32.const 8) (i32.const 0) (i32.const 1))))
(assert_trap (invoke "global" (i32.const 0)) "integer divide by zero")
(assert_return (get "g") (i32.const 0))
(assert_trap (invoke "store" (i32.const 0)) "integer divide by zero")
(assert_return (invoke "peek") (i32.const 0))
(assert_trap (invoke "drop" (i32.const 0)) "integer divide by zero")
(assert_return (invoke "init"))
