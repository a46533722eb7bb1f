;; RUN: wasm-hone %s --closed-world --type-finalizing --minimize-rec-groups -S -o - | filecheck %s
(module
  (type $public (sub (struct (field f64))))
  (rec
    (type $parent (sub (struct)))
    (type $leaf (sub $parent (struct (field i32))))
    (type $lookalike (sub $parent (struct (field i32))))
    (type $unused (struct)))
  (func $test (export "test") (param (ref $public)) (result i32)
    (ref.test (ref $leaf) (struct.new_default $lookalike))))
