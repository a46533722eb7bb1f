;; RUN: wasm-hone %s --closed-world --abstract-type-refining -S -o - | filecheck %s
(module
  (type $abstract (sub (struct (field i32))))
  (type $made (sub $abstract (struct (field i32) (field f32))))
  (type $never_made (sub $abstract (struct (field i32) (field f64))))
  (func $make (export "make") (result anyref) (struct.new_default $made))
  (func $test (export "test") (param $x anyref) (result i32 i32)
    (ref.test (ref $abstract) (local.get $x))
    (ref.test (ref $never_made) (local.get $x))))
