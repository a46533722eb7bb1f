;; RUN: wasm-hone %s --directize -g -S -o - | filecheck %s
;; RUN: wasm-hone %s --directize --pass-arg=directize-initial-contents-immutable -g -S -o - \
;; RUN:   | filecheck %s --check-prefix=INITIAL

(module
  (table $private 4 funcref)
  (table $public (export "table") 4 funcref)
  (elem (table $private) (i32.const 1) func $target)
  (elem (table $public) (i32.const 1) func $target)
  (func $target)
  ;; CHECK:      (func $known
  ;; CHECK-NEXT: call $target
  (func $known (call_indirect $private (i32.const 1)))
  ;; CHECK:      (func $empty
  ;; CHECK-NEXT: unreachable
  (func $empty (call_indirect $private (i32.const 2)))
  ;; CHECK:        (func $exported
  ;; CHECK:        call_indirect
  ;; INITIAL:      (func $exported
  ;; INITIAL-NEXT: call $target
  (func $exported (call_indirect $public (i32.const 1)))
  ;; CHECK:   (func $filled_later
  ;; INITIAL: (func $filled_later
  ;; INITIAL: call_indirect
  (func $filled_later (call_indirect $public (i32.const 2))))
