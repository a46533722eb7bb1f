;; RUN: wasm-hone %s --closed-world --enable-gc --signature-pruning -S -o - | filecheck %s
(module
  (type $t (func (param i32 f64 i64) (result f32)))
  (import "env" "effect" (func $effect (result f64)))
  (table 2 funcref)
  (elem (i32.const 0) $reads_first $reads_last)
  (func $reads_first (type $t) (f32.convert_i32_s (local.get 0)))
  (func $reads_last (type $t) (return (f32.convert_i64_s (local.get 2))))
  (func $only_called_directly (type $t) (f32.demote_f64 (local.get 1)))
  (func $main (export "main") (param $i i32)
    (drop (call_indirect (type $t) (i32.const 1) (call $effect) (i64.const 2) (local.get $i)))))
