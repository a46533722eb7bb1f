;; Only calls to $marked may be removed. A caller that it is inlined into keeps its own effects.
;; RUN: wasm-hone wast --opt=--inlining --opt=-O3 %s
;; RUN: wasm-hone wast --opt=-Oz %s
(module
  (global $count (mut i32) (i32.const 0))
  (@binaryen.removable.if.unused)
  (func $marked (param i32) (result i32) (i32.add (local.get 0) (i32.const 1)))
  (func $caller (export "caller") (param $times i32) (result i32)
    (loop $again
      (global.set $count (call $marked (global.get $count)))
      (br_if $again (local.tee $times (i32.sub (local.get $times) (i32.const 1)))))
    (global.get $count))
  (func (export "run") (result i32)
    (drop (call $caller (i32.const 2)))
    (drop (call $caller (i32.const 3)))
    (global.get $count)))
(assert_return (invoke "run") (i32.const 5))
