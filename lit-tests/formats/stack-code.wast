;; Code that the reader has to lower behaves the same once it has been written.
;; RUN: wasm-hone wast %s
;; RUN: wasm-hone wast --opt=-O0 %s
;; RUN: wasm-hone wast --opt=-Oz %s

(module
  (type $box (struct (field i32)))

  (func (export "factorial") (param i64) (result i64)
    i64.const 1 local.get 0
    loop (param i64 i64) (result i64)
      local.tee 0 i64.mul
      local.get 0 i64.const 1 i64.sub local.tee 0
      local.get 0 i64.const 0 i64.ne br_if 0
      drop
    end)

  (func (export "arms") (param i32) (result i32)
    i32.const 10 i32.const 3 local.get 0
    if (param i32 i32) (result i32) i32.sub else i32.mul end)

  ;; The condition overwrites the local that the arm reads.
  (func (export "overwritten") (param i32) (result i32) (local i32)
    i32.const 1 local.set 1
    local.get 0 local.tee 1
    if (result i32) local.get 1 else i32.const 9 end)

  (func (export "set-in-condition") (param i32) (result i32) (local i32)
    (if (result i32) (block (result i32) (local.set 1 (i32.const 5)) (local.get 0))
      (then (i32.add (local.get 1) (i32.const 1)))
      (else (local.get 1))))

  (func $box (param i32) (result anyref)
    (if (result anyref) (local.get 0) (then (struct.new $box (local.get 0))) (else (ref.null any))))

  (func (export "on-null") (param i32) (result i32)
    (block (result i32) i32.const 1 (call $box (local.get 0)) br_on_null 0 drop i32.const 1 i32.add))

  (func (export "on-non-null") (param i32) (result i32)
    (block (result i32 (ref any)) i32.const 1 (call $box (local.get 0)) br_on_non_null 0 i32.const 1 i32.add return)
    drop)

  (func (export "on-cast") (param i32) (result i32)
    (block (result i32 (ref $box)) i32.const 100 (call $box (local.get 0)) br_on_cast 0 anyref (ref $box) drop return)
    struct.get $box 0 i32.add)

  (func (export "on-cast-fail") (param i32) (result i32)
    (block (result i32 anyref)
      i32.const 100 (call $box (local.get 0)) br_on_cast_fail 0 anyref (ref $box) struct.get $box 0 i32.add return)
    drop)

  ;; A non-nullable local that is set in one block and read in a later one.
  (func (export "non-nullable") (param i32) (result i32) (local $box (ref $box))
    (local.set $box (struct.new $box (i32.const 1)))
    (if (local.get 0) (then (local.set $box (struct.new $box (i32.const 2)))))
    (block (result i32) (br_if 0 (struct.get $box 0 (local.get $box)) (local.get 0)) (struct.get $box 0 (local.get $box)) i32.add)))

(assert_return (invoke "factorial" (i64.const 5)) (i64.const 120))
(assert_return (invoke "arms" (i32.const 1)) (i32.const 7))
(assert_return (invoke "arms" (i32.const 0)) (i32.const 30))
(assert_return (invoke "overwritten" (i32.const 4)) (i32.const 4))
(assert_return (invoke "set-in-condition" (i32.const 1)) (i32.const 6))
(assert_return (invoke "on-null" (i32.const 0)) (i32.const 1))
(assert_return (invoke "on-null" (i32.const 1)) (i32.const 2))
(assert_return (invoke "on-non-null" (i32.const 0)) (i32.const 2))
(assert_return (invoke "on-non-null" (i32.const 1)) (i32.const 1))
(assert_return (invoke "on-cast" (i32.const 0)) (i32.const 100))
(assert_return (invoke "on-cast" (i32.const 5)) (i32.const 105))
(assert_return (invoke "on-cast-fail" (i32.const 0)) (i32.const 100))
(assert_return (invoke "on-cast-fail" (i32.const 5)) (i32.const 105))
(assert_return (invoke "non-nullable" (i32.const 0)) (i32.const 2))
(assert_return (invoke "non-nullable" (i32.const 1)) (i32.const 2))
