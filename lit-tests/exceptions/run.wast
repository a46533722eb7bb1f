;; RUN: wasm-hone wast --opt=--translate-to-exnref %s
;; RUN: wasm-hone wast --opt=--optimize-handlers %s
;; RUN: wasm-hone wast '--opt=--translate-to-exnref -Oz' %s

(module
  (tag $a (param i32))
  (tag $b (param i32 i64))
  (func $throw (export "throw") (param $which i32)
    (if (i32.eq (local.get $which) (i32.const 1)) (then (throw $a (i32.const 10))))
    (if (i32.eq (local.get $which) (i32.const 2)) (then (throw $b (i32.const 20) (i64.const 2)))))

  ;; The inner handler must not overwrite the outer one's exception.
  (func (export "nested-rethrow") (param $depth i32) (result i32)
    try (result i32)
      try
        (call $throw (i32.const 1))
      catch_all
        try
          (call $throw (i32.const 2))
        catch $b
          drop drop
          local.get $depth if rethrow 2 end
          rethrow 0
        end
      end
      i32.const 0
    catch $a
    catch $b
      i32.wrap_i64 i32.add
    end)

  (func (export "delegate") (param $which i32) (result i32)
    try (result i32)
      try (result i32)
        try (result i32)
          try (call $throw (local.get $which)) delegate 1
          i32.const 0
        catch_all
          i32.const -1
        end
      catch $a
      end
    catch_all
      i32.const 30
    end)

  (func (export "delegate-to-catch-all") (param $which i32) (result i32)
    try (result i32)
      try try (call $throw (local.get $which)) delegate 1 catch_all end
      i32.const 0
    catch_all
      i32.const 40
    end)

  (func (export "delegate-to-caller") (param $which i32) (result i32)
    try try (call $throw (local.get $which)) delegate 1 catch_all end
    i32.const 0))

(assert_return (invoke "nested-rethrow" (i32.const 0)) (i32.const 22))
(assert_return (invoke "nested-rethrow" (i32.const 1)) (i32.const 10))
(assert_return (invoke "delegate" (i32.const 0)) (i32.const 0))
(assert_return (invoke "delegate" (i32.const 1)) (i32.const 10))
(assert_return (invoke "delegate" (i32.const 2)) (i32.const 30))
(assert_return (invoke "delegate-to-catch-all" (i32.const 1)) (i32.const 40))
(assert_return (invoke "delegate-to-caller" (i32.const 0)) (i32.const 0))
(assert_exception (invoke "delegate-to-caller" (i32.const 1)))
