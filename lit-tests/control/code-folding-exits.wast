;; Paths that leave the function alike share one end, though no sequence around them has it.
;; RUN: wasm-hone wast --opt=--code-folding %s
;; RUN: foreach %s wasm-hone --code-folding -S -o - | filecheck %s

(module
  (global $seen (export "seen") (mut i32) (i32.const 0))
  (tag $oops (param i32))
  ;; CHECK-LABEL: (func $returns (;
  ;; CHECK:       i32.const 123456
  ;; CHECK-NOT:   i32.const 123456
  (func $returns (export "returns") (param $x i32) (result i32)
    (if (i32.lt_s (local.get $x) (i32.const 0))
      (then (global.set $seen (i32.const 123456)) (return (i32.mul (local.get $x) (i32.const 1000)))))
    (if (i32.gt_s (local.get $x) (i32.const 9))
      (then (local.set $x (i32.const 9))
        (global.set $seen (i32.const 123456)) (return (i32.mul (local.get $x) (i32.const 1000)))))
    (i32.const 5))

  ;; Outside the handler, the throw would not be caught.
  ;; CHECK-LABEL: (func $guarded (;
  ;; CHECK:       i32.const 7654321
  ;; CHECK:       i32.const 7654321
  (func $guarded (export "guarded") (param $x i32) (result i32)
    (block $caught (result i32)
      (try_table (catch $oops $caught)
        (if (i32.lt_s (local.get $x) (i32.const 0))
          (then (global.set $seen (i32.const 7654321)) (throw $oops (local.get $x))))
        (if (i32.gt_s (local.get $x) (i32.const 9))
          (then (global.set $seen (i32.const 7654321)) (throw $oops (local.get $x))))
        (global.set $seen (i32.const 1)))
      (i32.const 5)))

  ;; The label is not in scope at the end of the function.
  ;; CHECK-LABEL: (func $branches (;
  ;; CHECK:       i32.const 7654321
  ;; CHECK:       i32.const 7654321
  (func $branches (export "branches") (param $x i32) (result i32)
    (block $out
      (if (i32.lt_s (local.get $x) (i32.const 0))
        (then (br_if $out (i32.and (local.get $x) (i32.const 7654321))) (unreachable)))
      (if (i32.gt_s (local.get $x) (i32.const 9))
        (then (br_if $out (i32.and (local.get $x) (i32.const 7654321))) (unreachable)))
      (global.set $seen (i32.const 1)))
    (i32.const 5))
)
(assert_return (invoke "returns" (i32.const 3)) (i32.const 5))
(assert_return (get "seen") (i32.const 0))
(assert_return (invoke "returns" (i32.const -1)) (i32.const -1000))
(assert_return (invoke "returns" (i32.const 20)) (i32.const 9000))
(assert_return (get "seen") (i32.const 123456))
(assert_return (invoke "guarded" (i32.const 20)) (i32.const 20))
(assert_return (invoke "branches" (i32.const 11)) (i32.const 5))
(assert_trap (invoke "branches" (i32.const 10)) "unreachable")
