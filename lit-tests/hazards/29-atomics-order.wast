;; An atomic operation that changes nothing still runs, and still traps when it is misaligned.
;; RUN: wasm-hone wast "--opt=--value-numbering --simplify-locals --vacuum"  %s
;; RUN: wasm-hone wast --opt=-Oz  %s
;; RUN: wasm-hone wast --opt=-O3  %s

(module
  (memory 1 1 shared)
  (func (export "add-zero") (drop (i32.atomic.rmw.add (i32.const 1) (i32.const 0))))
  (func (export "unused-load") (drop (i32.atomic.load (i32.const 2))))
  (func (export "load-around") (param $p i32) (result i32) (local $old i32)
    (local.set $old (i32.load offset=1000 (local.get $p)))
    (drop (i32.atomic.rmw.add offset=1000 (local.get $p) (i32.const 5)))
    (i32.sub (i32.load offset=1000 (local.get $p)) (local.get $old))))
(assert_trap (invoke "add-zero") "unaligned atomic")
(assert_trap (invoke "unused-load") "unaligned atomic")
(assert_return (invoke "load-around" (i32.const 0)) (i32.const 5))
