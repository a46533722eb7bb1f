;; RUN: wasm-hone wast "--opt=--local-subtyping" %s
;; RUN: wasm-hone wast "--opt=--optimize-casts" %s
;; RUN: wasm-hone wast "--opt=--closed-world --refine-types" %s
;; RUN: wasm-hone wast "--opt=--type-generalizing" %s
;; RUN: wasm-hone wast "--opt=-O2" %s
(module
  (type $a (sub (struct)))
  (type $b (sub $a (struct (field i32))))
  (type $c (sub $a (struct (field i64))))
  ;; What br_if leaves has the label's type, which is wider than its operand's.
  (func (export "br_if") (param $taken i32) (result i32) (local $left anyref)
    (drop
      (block $out (result anyref)
        (local.set $left (br_if $out (struct.new_default $b) (local.get $taken)))
        (struct.new_default $c)))
    (ref.test (ref $b) (local.get $left)))
  ;; The target's null decides whether null is sent, whatever else the target narrows to.
  (func (export "br_on_cast_fail") (param $is_null i32) (result i32) (local $x anyref) (local $sent anyref)
    (local.set $x (select (result (ref null $b)) (ref.null none) (struct.new_default $b) (local.get $is_null)))
    (local.set $sent
      (block $failed (result anyref)
        (drop (br_on_cast_fail $failed anyref (ref $c) (local.get $x)))
        (return (i32.const -1))))
    (ref.is_null (local.get $sent))))
(assert_return (invoke "br_if" (i32.const 0)) (i32.const 1))
(assert_return (invoke "br_if" (i32.const 1)) (i32.const 0))
(assert_return (invoke "br_on_cast_fail" (i32.const 1)) (i32.const 1))
(assert_return (invoke "br_on_cast_fail" (i32.const 0)) (i32.const 0))
