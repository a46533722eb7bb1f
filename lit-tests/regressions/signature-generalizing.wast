;; RUN: wasm-hone wast --opt=--signature-generalizing %s

;; A br_if to the function's label gives the function's result type, which its user relies on.
(module
  (type $box (struct (field i32)))
  (global $seen (export "seen") (mut i32) (i32.const 0))
  (func $make (param $early i32) (result (ref $box))
    (global.set $seen (struct.get $box 0 (br_if 0 (struct.new $box (i32.const 7)) (local.get $early))))
    (struct.new $box (i32.const 8)))
  (func (export "run") (param i32) (drop (call $make (local.get 0)))))
(assert_return (invoke "run" (i32.const 0)))
(assert_return (get "seen") (i32.const 7))

;; A result is written to a parameter of a function whose signature must stay.
(module
  (type $box (struct (field i32)))
  (func $make (result (ref null $box)) (struct.new $box (i32.const 7)))
  (func (export "run") (param $box (ref null $box)) (result i32)
    (local.set $box (call $make))
    (ref.is_null (local.get $box))))
(assert_return (invoke "run" (ref.null none)) (i32.const 0))
