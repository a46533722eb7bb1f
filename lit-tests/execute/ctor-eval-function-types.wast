;; An imported function may have a subtype of its declared type, so no test of that is evaluated.
;; RUN: wasm-hone ctor-eval %s --ctors=function -o %t.wasm 2>&1 | filecheck %s --check-prefix=STOP
;; STOP: not evaluated: it tests the type of a function

;; RUN: wasm-hone ctor-eval %s --ctors=object -q -g -S -o - | filecheck %s
;; CHECK: (global $found {{.*}}i32.const 1)

(module
  (type $base (sub (func)))
  (type $sub (sub $base (func)))
  (type $box (struct))
  (import "env" "f" (func $f (type $base)))
  (elem declare func $f)
  (global $found (export "found") (mut i32) (i32.const 2))
  (func (export "function") (global.set $found (ref.test (ref $sub) (ref.func $f))))
  (func (export "object") (global.set $found (ref.test (ref $box) (struct.new $box)))))
