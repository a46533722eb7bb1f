;; RUN: wasm-hone wast "--opt=--closed-world --gto" %s
;; RUN: wasm-hone wast "--opt=--closed-world --minimize-rec-groups" %s
;; RUN: wasm-hone wast "--opt=--closed-world --gto --type-merging --minimize-rec-groups" %s
;; RUN: wasm-hone wast "--opt=--closed-world -Oz" %s
;; Without its unread field, the only private type would be the public one.
(module
  (type $public (struct (field i32)))
  (type $private (struct (field i32) (field i64)))
  (type $test (func (param (ref null $public)) (result i32)))
  (global $object (export "object") (mut anyref) (struct.new_default $private))
  (func (export "is_public") (type $test) (ref.test (ref $public) (global.get $object)))
  (func (export "read") (type $test) (struct.get $private 0 (ref.cast (ref $private) (global.get $object)))))
(assert_return (invoke "is_public" (ref.null none)) (i32.const 0))
(assert_return (invoke "read" (ref.null none)) (i32.const 0))

;; Two members of one group have the same shape.
(module
  (rec (type $a (struct)) (type $b (struct)))
  (global $object (export "object") (mut anyref) (struct.new $a))
  (func (export "is_b") (result i32) (ref.test (ref $b) (global.get $object))))
(assert_return (invoke "is_b") (i32.const 0))

;; An exported type keeps its unread, unwritten field, so another module still links.
(module
  (type $public (sub (struct (field (mut anyref)))))
  (func (export "make") (result (ref $public)) (struct.new $public (ref.i31 (i32.const 1)))))
(register "library")
(module
  (type $public (sub (struct (field (mut anyref)))))
  (import "library" "make" (func $make (result (ref $public))))
  (func (export "read") (result i32) (i31.get_s (ref.cast i31ref (struct.get $public 0 (call $make))))))
(assert_return (invoke "read") (i32.const 1))
