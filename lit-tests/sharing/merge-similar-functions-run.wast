;; RUN: wasm-hone wast --opt="--merge-similar-functions --size-goal=raw" %s

;; Callees differ, and are themselves merged.
(module
  (type $t (func (param f64) (result f64)))
  (elem declare func $a)
  (func (export "typed") (result (ref $t)) (ref.func $a))
  (func $x (type $t) (local.get 0) (f64.const 1) (f64.add) (f64.const 2) (f64.mul) (f64.const 2) (f64.mul))
  (func $y (type $t) (local.get 0) (f64.const 2) (f64.add) (f64.const 2) (f64.mul) (f64.const 2) (f64.mul))
  (func $a (export "a") (type $t) (local $l f64)
    (local.set $l (f64.mul (f64.add (local.get 0) (f64.const 1)) (f64.const 10)))
    (f64.sub (call $x (local.get $l)) (f64.const 4)))
  (func $b (export "b") (type $t) (local $l f64)
    (local.set $l (f64.mul (f64.add (local.get 0) (f64.const 1)) (f64.const 10)))
    (f64.sub (call $y (local.get $l)) (f64.const 4))))
(assert_return (invoke "a" (f64.const 1)) (f64.const 80))
(assert_return (invoke "b" (f64.const 1)) (f64.const 84))

;; A chain of tail calls through thunks stays bounded.
(module
  (table funcref (elem $even $odd))
  (func $even (export "even") (param i32) (result f64)
    (if (i32.eqz (local.get 0)) (then (return (f64.add (f64.const 1) (f64.const 2)))))
    (return_call_indirect (param i32) (result f64) (i32.sub (local.get 0) (i32.const 1)) (i32.const 1)))
  (func $odd (param i32) (result f64)
    (if (i32.eqz (local.get 0)) (then (return (f64.add (f64.const 1) (f64.const 2)))))
    (return_call_indirect (param i32) (result f64) (i32.sub (local.get 0) (i32.const 1)) (i32.const 0))))
(assert_return (invoke "even" (i32.const 300000)) (f64.const 3))
