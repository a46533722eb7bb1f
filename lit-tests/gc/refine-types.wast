;; RUN: wasm-hone %s --closed-world --refine-types -S -o - | filecheck %s
(module
  (type $point (struct (field i32)))
  (type $holder (struct (field (mut anyref))))
  (type $public (struct (field anyref)))
  (type $method (func (param anyref) (result anyref)))
  (global $private (mut anyref) (ref.null none))
  (global $exported (export "g") (mut anyref) (ref.null none))
  (func $identity (type $method) (local.get 0))
  (func $main (export "main") (result (ref $public))
    (global.set $private
      (struct.get $holder 0 (struct.new $holder (call_ref $method (struct.new_default $point) (ref.func $identity)))))
    (global.set $exported (global.get $private))
    (struct.new $public (global.get $private)))
  (elem declare func $identity))
