;; Nothing is assumed about an imported global, or about a memory that a segment is placed in by one.
;; RUN: wasm-hone ctor-eval %s --ctors=derived -o %t.wasm 2>&1 | filecheck %s --check-prefix=STOP
;; RUN: wasm-hone ctor-eval %s --ctors=load -o %t.wasm 2>&1 | filecheck %s --check-prefix=STOP
;; STOP: not evaluated: it uses an imported global

;; RUN: wasm-hone ctor-eval %s --ctors=own -q -g -S -o - | filecheck %s
;; CHECK:     (global $own {{.*}}i32.const 1)
;; CHECK-NOT: (export "own"
;; CHECK:     (data {{.*}}(global.get $base) "abc")

(module
  (import "env" "base" (global $base i32))
  (global $derived (mut i32) (global.get $base))
  (global $own (export "state") (mut i32) (i32.const 0))
  (memory (export "memory") 1)
  (data (global.get $base) "abc")
  (func (export "derived") (global.set $own (global.get $derived)))
  (func (export "load") (global.set $own (i32.load (i32.const 0))))
  (func (export "own") (global.set $own (i32.const 1))))
