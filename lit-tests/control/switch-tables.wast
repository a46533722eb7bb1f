;; A run of tests of one local becomes a br_table where that is shorter.
;; RUN: wasm-hone wast --opt=--remove-unused-brs %s
;; RUN: foreach %s wasm-hone --remove-unused-brs -S -o - | filecheck %s

(module
  ;; CHECK-LABEL: (func $dense (;
  ;; CHECK: br_table
  ;; CHECK-NOT: i32.eq
  (func $dense (export "dense") (param $x i32) (result i32)
    (block $c (block $b (block $a
      (br_if $a (i32.eq (local.get $x) (i32.const 0)))
      (br_if $b (i32.eq (local.get $x) (i32.const 1)))
      (br_if $c (i32.eq (local.get $x) (i32.const 3)))
      (return (i32.const 0)))
      (return (i32.const 1))) (return (i32.const 2)))
    (i32.const 3))
  ;; The first of two tests for one value wins, and the branch after them is the default.
  ;; CHECK-LABEL: (func $offset (;
  ;; CHECK: br_table
  ;; CHECK: i32.sub
  ;; CHECK: i32.const -2
  (func $offset (export "offset") (param $x i32) (result i32)
    (block $c (block $b (block $a
      (br_if $a (i32.eq (local.get $x) (i32.const -2)))
      (br_if $b (i32.eq (local.get $x) (i32.const -1)))
      (br_if $c (i32.eq (local.get $x) (i32.const 0)))
      (br_if $a (i32.eq (local.get $x) (i32.const 1)))
      (br_if $b (i32.eq (local.get $x) (i32.const -2)))
      (br $c))
      (return (i32.const 1))) (return (i32.const 2)))
    (i32.const 3))
  ;; CHECK-LABEL: (func $sparse (;
  ;; CHECK-NOT: br_table
  (func $sparse (export "sparse") (param $x i32) (result i32)
    (block $c (block $b (block $a
      (br_if $a (i32.eq (local.get $x) (i32.const 1)))
      (br_if $b (i32.eq (local.get $x) (i32.const 50)))
      (br_if $c (i32.eq (local.get $x) (i32.const 2147483647)))
      (br_if $a (i32.eq (local.get $x) (i32.const -2147483648)))
      (return (i32.const 0)))
      (return (i32.const 1))) (return (i32.const 2)))
    (i32.const 3))
  ;; CHECK-LABEL: (func $rewritten (;
  ;; CHECK-NOT: br_table
  (func $rewritten (export "rewritten") (param $x i32) (result i32)
    (block $c (block $b (block $a
      (br_if $a (i32.eq (local.get $x) (i32.const 1)))
      (br_if $b (i32.eq (local.tee $x (i32.const 3)) (i32.const 2)))
      (br_if $c (i32.eq (local.get $x) (i32.const 3)))
      (return (i32.const 0)))
      (return (i32.const 1))) (return (i32.const 2)))
    (i32.const 3))
)
(assert_return (invoke "dense" (i32.const 0)) (i32.const 1))
(assert_return (invoke "dense" (i32.const 1)) (i32.const 2))
(assert_return (invoke "dense" (i32.const 2)) (i32.const 0))
(assert_return (invoke "dense" (i32.const 3)) (i32.const 3))
(assert_return (invoke "dense" (i32.const 4)) (i32.const 0))
(assert_return (invoke "dense" (i32.const -1)) (i32.const 0))
(assert_return (invoke "offset" (i32.const -3)) (i32.const 3))
(assert_return (invoke "offset" (i32.const -2)) (i32.const 1))
(assert_return (invoke "offset" (i32.const -1)) (i32.const 2))
(assert_return (invoke "offset" (i32.const 1)) (i32.const 1))
(assert_return (invoke "offset" (i32.const 2)) (i32.const 3))
(assert_return (invoke "sparse" (i32.const 2147483647)) (i32.const 3))
(assert_return (invoke "sparse" (i32.const 2)) (i32.const 0))
(assert_return (invoke "rewritten" (i32.const 1)) (i32.const 1))
(assert_return (invoke "rewritten" (i32.const 2)) (i32.const 3))
