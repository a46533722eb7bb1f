;; An unused access that is out of bounds still traps.
;; RUN: wasm-hone wast "--opt=--vacuum"  %s
;; RUN: wasm-hone wast --opt=-Oz  %s
;; RUN: wasm-hone wast --opt=-O3  %s

(module
  (type $bytes (array i8))
  (memory 1)
  (func (export "load") (param $p i32) (drop (i32.load (local.get $p))))
  (func (export "last-bytes") (drop (i32.load (i32.const 65533))))
  (func (export "array") (param $i i32) (drop (array.get_u $bytes (array.new_default $bytes (i32.const 1)) (local.get $i)))))
(assert_trap (invoke "load" (i32.const 65536)) "out of bounds memory access")
(assert_trap (invoke "last-bytes") "out of bounds memory access")
(assert_trap (invoke "array" (i32.const 1)) "out of bounds array access")
