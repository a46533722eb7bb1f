;; RUN: wasm-hone wast "--opt=--optimize-casts" %s
;; RUN: wasm-hone wast "--opt=--heap2local" %s
;; RUN: wasm-hone wast "--opt=--closed-world --gufa" %s
;; RUN: wasm-hone wast "--opt=-O2" %s
;; A packed field keeps the low bits, and each read extends them in its own way.
(module
  (type $packed (struct (field i8) (field i16)))
  (type $bytes (array (mut i8)))
  (global $constant (ref $packed) (struct.new $packed (i32.const 0x1ff) (i32.const 0x18000)))
  (func (export "constant") (result i32 i32 i32 i32)
    (struct.get_s $packed 0 (global.get $constant))
    (struct.get_u $packed 0 (global.get $constant))
    (struct.get_s $packed 1 (global.get $constant))
    (struct.get_u $packed 1 (global.get $constant)))
  (func (export "local") (param $v i32) (result i32 i32) (local $p (ref $packed))
    (local.set $p (struct.new $packed (local.get $v) (local.get $v)))
    (struct.get_s $packed 0 (local.get $p))
    (struct.get_u $packed 1 (local.get $p)))
  (func (export "element") (param $v i32) (result i32) (local $a (ref $bytes))
    (local.set $a (array.new_default $bytes (i32.const 1)))
    (array.set $bytes (local.get $a) (i32.const 0) (i32.and (local.get $v) (i32.const 0x17f)))
    (array.get_u $bytes (local.get $a) (i32.const 0))))
(assert_return (invoke "constant") (i32.const -1) (i32.const 255) (i32.const -32768) (i32.const 32768))
(assert_return (invoke "local" (i32.const 0x12380)) (i32.const -128) (i32.const 0x2380))
(assert_return (invoke "element" (i32.const -1)) (i32.const 0x7f))
