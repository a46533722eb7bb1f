;; RUN: wasm-hone %s --closed-world --type-merging -S -o - | filecheck %s
(module
  (rec
    (type $list (sub (struct (field (ref null $list)))))
    (type $same_shape (sub $list (struct (field (ref null $list)))))
    (type $tested (sub $list (struct (field (ref null $list)))))
    (type $twin_1 (struct (field i32)))
    (type $twin_2 (struct (field i32))))
  (func $make (export "make") (result anyref anyref anyref anyref)
    (struct.new_default $same_shape) (struct.new_default $tested)
    (struct.new_default $twin_1) (struct.new_default $twin_2))
  (func $test (export "test") (param $x anyref) (result i32) (ref.test (ref $tested) (local.get $x))))
