;; The edges of the string operators.
;; RUN: wasm-hone wast %s

(module
  (type $bytes (array (mut i8)))
  (func $lone (result (ref string)) (string.from_code_point (i32.const 0xd83d)))

  (func (export "lengths") (result i32 i32 i32)
    (string.measure_wtf16 (string.const "é\u{1f600}"))
    (string.measure_utf8 (string.const "é\u{1f600}"))
    (string.measure_utf8 (call $lone)))

  (func (export "halves-join") (result i32)
    (string.eq (string.concat (call $lone) (string.from_code_point (i32.const 0xde00))) (string.const "\u{1f600}")))

  ;; The order is that of code units, in which a pair comes before the end of the basic plane.
  (func (export "order") (result i32) (string.compare (string.const "\u{1f600}") (string.const "\u{ffff}")))

  (func (export "slice") (param i32 i32) (result i32)
    (string.measure_wtf16 (stringview_wtf16.slice (string.const "abc") (local.get 0) (local.get 1))))

  (func (export "lossy") (param $at i32) (result i32 i32) (local $array (ref $bytes))
    (local.set $array (array.new_default $bytes (i32.const 4)))
    (string.encode_lossy_utf8_array (call $lone) (local.get $array) (local.get $at))
    (string.eq (string.new_lossy_utf8_array (local.get $array) (i32.const 1) (i32.const 4)) (string.const "\u{fffd}")))

  (func (export "point") (param i32) (drop (string.from_code_point (local.get 0))))
  (func (export "measure") (param externref) (result i32) (string.measure_wtf16 (local.get 0))))

(assert_return (invoke "lengths") (i32.const 3) (i32.const 6) (i32.const -1))
(assert_return (invoke "halves-join") (i32.const 1))
(assert_return (invoke "order") (i32.const -1))
(assert_return (invoke "slice" (i32.const 1) (i32.const -1)) (i32.const 2))
(assert_return (invoke "slice" (i32.const 2) (i32.const 1)) (i32.const 0))
(assert_return (invoke "lossy" (i32.const 1)) (i32.const 3) (i32.const 1))
(assert_trap (invoke "lossy" (i32.const 2)) "out of bounds array access")
(assert_trap (invoke "point" (i32.const 0x110000)) "invalid code point")
(assert_trap (invoke "measure" (ref.null extern)) "null reference")
(assert_trap (invoke "measure" (ref.extern 1)) "cast failure")
