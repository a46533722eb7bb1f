;; RUN: wasm-hone %s --traps-never-happen --signature-generalizing --type-generalizing -S -o - | filecheck %s
(module
  (type $shape (sub (struct (field i32))))
  (type $circle (sub $shape (struct (field i32) (field f64))))
  (func $cast_is_needless (export "a") (param $x (ref $shape)) (result i32) (local $c (ref $circle))
    (local.set $c (ref.cast (ref $circle) (local.get $x)))
    (struct.get $circle 0 (local.get $c)))
  (func $cast_is_needed (export "b") (param $x (ref $shape)) (result f64)
    (struct.get $circle 1 (ref.cast (ref $circle) (local.get $x))))
  (func $takes_any_shape (param $x (ref $circle)) (result i32) (struct.get $circle 0 (local.get $x))))
