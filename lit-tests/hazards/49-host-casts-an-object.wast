;; RUN: wasm-hone wast "--opt=--closed-world --unsubtyping" %s
;; RUN: wasm-hone wast "--opt=--closed-world -Oz" %s
;; Even in a closed world, the host may take an object as an `anyref` and pass it back as a public
;; supertype. No cast in the module shows that it needs that supertype.
(module $objects
  (type $base (sub (struct (field i32))))
  (type $sub (sub $base (struct (field i32) (field i32))))
  (func (export "make") (result anyref) (struct.new $sub (i32.const 7) (i32.const 8)))
  (func (export "read") (param (ref $base)) (result i32) (struct.get $base 0 (local.get 0))))
(register "objects" $objects)

(module
  (type $base (sub (struct (field i32))))
  (import "objects" "make" (func $make (result anyref)))
  (import "objects" "read" (func $read (param (ref $base)) (result i32)))
  (func (export "hand back") (result i32) (call $read (ref.cast (ref $base) (call $make)))))
(assert_return (invoke "hand back") (i32.const 7))
