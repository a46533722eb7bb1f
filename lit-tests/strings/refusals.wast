;; RUN: foreach %s not wasm-hone --string-lifting --string-lowering 2>&1 | filecheck %s

;; CHECK: cannot lower string.measure_utf8 in {{.*}}size
(module
  (func $size (param stringref) (result i32) (string.measure_utf8 (local.get 0))))

;; CHECK: takes only a final (array (mut i16))
(module
  (type $open (sub (array (mut i16))))
  (func (param (ref $open)) (result stringref) (string.new_wtf16_array (local.get 0) (i32.const 0) (i32.const 0))))

;; CHECK: the imported constant "1" is not in a string.consts section
(module
  (import "string.const" "1" (global (ref extern)))
  (@custom "string.consts" "[\"a\"]"))

;; CHECK: not a JSON array of strings
(module
  (@custom "string.consts" "[1]"))
