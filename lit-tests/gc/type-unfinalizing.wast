;; RUN: wasm-hone %s --closed-world --type-unfinalizing --reorder-types -S -o - | filecheck %s
(module
  (type $public (struct (field f64)))
  (type $rare (struct (field i32)))
  (type $common (struct (field i64)))
  (func $make (export "make") (param (ref $public)) (result anyref anyref anyref)
    (struct.new_default $rare) (struct.new_default $common) (struct.new_default $common)))
