;; RUN: wasm-hone wast "--opt=--ssa-nomerge --simplify-locals" %s
;; RUN: wasm-hone wast "--opt=--ssa-nomerge --licm" %s
;; RUN: wasm-hone wast --opt=-O1 %s
;; RUN: wasm-hone wast --opt=-O3 %s
;; A write that only dead code reads is removed. If the local has no default, that read would trap, so
;; it must not move to where it runs.
(module
  (type $box (struct (field i32)))
  (tag $stop)
  (func (export "return") (result i32) (local $box (ref $box)) (local $y i32)
    (local.set $box (struct.new $box (i32.const 1)))
    (local.set $box (struct.new $box (i32.const 2)))
    (local.set $y (block (result i32) (return (i32.const 7))))
    (i32.sub (struct.get $box 0 (local.get $box)) (local.get $y)))
  (func (export "throw") (result i32) (local $box (ref $box)) (local $y i32)
    (local.set $box (struct.new $box (i32.const 1)))
    (local.set $box (struct.new $box (i32.const 2)))
    (local.set $y (block $caught (result i32) (try_table (result i32) (throw $stop))))
    (i32.sub (struct.get $box 0 (local.get $box)) (local.get $y)))
  (func (export "loop") (param $n i32) (result i32) (local $box (ref $box))
    (local.set $box (struct.new $box (i32.const 1)))
    (local.set $box (struct.new $box (i32.const 2)))
    (loop $again
      (drop (block (result i32) (return (i32.const 7))))
      (br_if $again (i32.lt_u (local.get $n) (i32.mul (struct.get $box 0 (local.get $box)) (i32.const 3)))))
    (i32.const 0)))
(assert_return (invoke "return") (i32.const 7))
(assert_exception (invoke "throw"))
(assert_return (invoke "loop" (i32.const 0)) (i32.const 7))
