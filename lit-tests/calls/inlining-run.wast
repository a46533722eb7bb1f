;; RUN: wasm-hone wast --opt=--inlining %s
;; RUN: wasm-hone wast --opt=--inlining-optimizing %s
;; RUN: wasm-hone wast '--opt=--no-full-inline=* --inlining -pii 4' %s

(module
  (global $trace (mut i32) (i32.const 0))
  (func $note (export "note") (param $digit i32) (result i32)
    (global.set $trace (i32.add (i32.mul (global.get $trace) (i32.const 10)) (local.get $digit)))
    (global.get $trace))

  (func $swap (param i32 i64) (result i64 i32)
    (if (local.get 0) (then (return (local.get 1) (local.get 0))))
    (i64.const -1) (i32.const -1))
  (func (export "tuple") (param i32) (result i64 i32) (call $swap (local.get 0) (i64.const 5)))

  (func $first (param i32 i32) (result i32) (i32.sub (local.get 1) (local.get 0)))
  (func (export "later-argument-writes") (param $x i32) (result i32)
    (call $first (local.get $x) (local.tee $x (i32.const 100))))

  (func $reversed (param i32 i32) (result i32) (i32.sub (local.get 1) (local.get 0)))
  (func (export "argument-order") (result i32)
    (global.set $trace (i32.const 0))
    (call $reversed (call $note (i32.const 1)) (call $note (i32.const 2))))

  (func $maybe (param i32 i32) (result i32) (if (result i32) (local.get 0) (then (local.get 1)) (else (i32.const 0))))
  (func (export "argument-always-runs") (result i32)
    (global.set $trace (i32.const 0))
    (drop (call $maybe (i32.const 0) (call $note (i32.const 4))))
    (global.get $trace))

  (func $bump (param i32) (result i32) (local.set 0 (i32.add (local.get 0) (i32.const 1))) (local.get 0))
  (func (export "parameter-is-a-copy") (param $x i32) (result i32)
    (i32.add (call $bump (local.get $x)) (local.get $x)))

  (func $guarded (param $x i32) (result i32) (local $y i32)
    (if (i32.eqz (local.tee $y (i32.and (local.get $x) (i32.const 7)))) (then (return (i32.const -1))))
    (if (i32.eq (local.get $y) (i32.const 1)) (then (drop (call $note (local.get $y)))))
    (block $done (result i32)
      (drop (br_if $done (call $note (local.get $y)) (i32.eq (local.get $y) (i32.const 2))))
      (local.get $x)))
  (func (export "guarded") (param i32) (result i32)
    (global.set $trace (i32.const 0))
    (i32.add (call $guarded (local.get 0)) (global.get $trace))))

(assert_return (invoke "tuple" (i32.const 3)) (i64.const 5) (i32.const 3))
(assert_return (invoke "tuple" (i32.const 0)) (i64.const -1) (i32.const -1))
(assert_return (invoke "later-argument-writes" (i32.const 1)) (i32.const 99))
(assert_return (invoke "argument-order") (i32.const 11))
(assert_return (invoke "argument-always-runs") (i32.const 4))
(assert_return (invoke "parameter-is-a-copy" (i32.const 5)) (i32.const 11))
(assert_return (invoke "guarded" (i32.const 8)) (i32.const -1))
(assert_return (invoke "guarded" (i32.const 9)) (i32.const 20))
(assert_return (invoke "guarded" (i32.const 10)) (i32.const 4))

;; Mutual tail recursion stays bounded.
(module
  (func $even (param $n i32) (result i32)
    (if (i32.eqz (local.get $n)) (then (return (i32.const 1))))
    (return_call $odd (i32.sub (local.get $n) (i32.const 1))))
  (func $odd (param $n i32) (result i32)
    (if (i32.eqz (local.get $n)) (then (return (i32.const 0))))
    (return_call $even (i32.sub (local.get $n) (i32.const 1))))
  (func (export "is-odd") (param i32) (result i32) (i32.eqz (call $even (local.get 0)))))

(assert_return (invoke "is-odd" (i32.const 300001)) (i32.const 1))
