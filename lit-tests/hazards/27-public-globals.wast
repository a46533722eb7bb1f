;; Another module can read and write a mutable global that is exported or imported.
;; RUN: wasm-hone wast --opt=--simplify-globals-optimizing %s

(module $owner
  (global $in (export "in") (mut i32) (i32.const 0))
  (global $out (export "out") (mut i32) (i32.const 0))
  (func (export "copy") (global.set $out (global.get $in))))
(register "owner")
(module
  (import "owner" "in" (global $in (mut i32)))
  (func (export "set") (global.set $in (i32.const 7))))

(invoke "set")
(invoke $owner "copy")
(assert_return (get $owner "out") (i32.const 7))
