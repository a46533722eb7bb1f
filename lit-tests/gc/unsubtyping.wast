;; RUN: wasm-hone %s --closed-world --unsubtyping -S -o - | filecheck %s
(module
  (type $a (sub (struct)))
  (type $flows_into_a (sub $a (struct (field i32))))
  (type $b (sub (struct (field f32))))
  (type $passes_a_cast (sub $b (struct (field f32) (field i32))))
  (type $independent (sub $a (struct (field i64))))
  (global $a (ref $a) (struct.new_default $flows_into_a))
  (global $any anyref (struct.new_default $independent))
  (func $test (export "test") (result i32) (ref.test (ref $b) (struct.new_default $passes_a_cast))))
