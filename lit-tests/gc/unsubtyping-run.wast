;; RUN: wasm-hone wast "--opt=--closed-world --unsubtyping --optimize-casts" %s
;; RUN: wasm-hone wast "--opt=--closed-world -Oz" %s
;; An object that gets to a cast as an anyref must still pass it, however it became one.
(module
  (type $a (sub (struct)))
  (type $stored (sub $a (struct (field i32))))
  (type $converted (sub $a (struct (field i64))))
  (type $upcast (sub $a (struct (field f32))))
  (global $any (mut anyref) (ref.null none))
  (func (export "stored") (result i32)
    (global.set $any (struct.new_default $stored))
    (ref.test (ref $a) (global.get $any)))
  (func (export "converted") (result i32)
    (ref.test (ref $a) (any.convert_extern (extern.convert_any (struct.new_default $converted)))))
  (func (export "upcast") (result i32)
    (ref.test (ref $a) (ref.cast (ref struct) (struct.new_default $upcast)))))
(assert_return (invoke "stored") (i32.const 1))
(assert_return (invoke "converted") (i32.const 1))
(assert_return (invoke "upcast") (i32.const 1))
