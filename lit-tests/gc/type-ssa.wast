;; RUN: wasm-hone %s --closed-world --type-ssa -S -o - | filecheck %s
(module
  (type $box (struct (field i32)))
  (func $make (export "make") (param $v i32) (result anyref anyref)
    (struct.new $box (i32.const 1))
    (struct.new $box (local.get $v))))
