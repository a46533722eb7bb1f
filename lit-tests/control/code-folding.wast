;; scripts/refresh-checks wrote the CHECK lines.
;; RUN: wasm-hone %s --code-folding --no-stack-ir -S -o - | filecheck %s

;; CHECK:      (module
;; CHECK-NEXT:   (type (;0;) (func (param i32)))
;; CHECK-NEXT:   (type (;1;) (func (result i32)))
;; CHECK-NEXT:   (type (;2;) (func))
;; CHECK-NEXT:   (type (;3;) (func (param i32) (result i32)))
;; CHECK-NEXT:   (import "env" "get" (func $get (;0;) (type 1) (result i32)))
;; CHECK-NEXT:   (import "env" "use" (func $use (;1;) (type 0) (param i32)))
;; CHECK-NEXT:   (tag $oops (;0;) (type 2))
(module
  (import "env" "get" (func $get (result i32)))
  (import "env" "use" (func $use (param i32)))
  (tag $oops)
  ;; CHECK-NEXT:   (func $arms-share-their-end (;2;) (type 0) (param $c i32)
  ;; CHECK-NEXT:     (if ;; label = @1
  ;; CHECK-NEXT:       (local.get $c)
  ;; CHECK-NEXT:       (then
  ;; CHECK-NEXT:         (call $use
  ;; CHECK-NEXT:           (i32.const 1)))
  ;; CHECK-NEXT:       (else
  ;; CHECK-NEXT:         (call $use
  ;; CHECK-NEXT:           (i32.const 2))))
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (i32.const 9))
  ;; CHECK-NEXT:   )
  (func $arms-share-their-end (param $c i32)
    (if (local.get $c)
      (then (call $use (i32.const 1)) (call $use (i32.const 9)))
      (else (call $use (i32.const 2)) (call $use (i32.const 9)))))
  ;; CHECK-NEXT:   (func $returns-share-their-end (;3;) (type 3) (param $c i32) (result i32)
  ;; CHECK-NEXT:     (block ;; label = @1
  ;; CHECK-NEXT:       (if ;; label = @2
  ;; CHECK-NEXT:         (local.get $c)
  ;; CHECK-NEXT:         (then
  ;; CHECK-NEXT:           (call $use
  ;; CHECK-NEXT:             (i32.const 1))
  ;; CHECK-NEXT:           (br 1 (;@1;))))
  ;; CHECK-NEXT:       (call $use
  ;; CHECK-NEXT:         (i32.const 2)))
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (i32.const 100000))
  ;; CHECK-NEXT:     (call $get)
  ;; CHECK-NEXT:   )
  (func $returns-share-their-end (param $c i32) (result i32)
    (if (local.get $c) (then (call $use (i32.const 1)) (call $use (i32.const 100000)) (return (call $get))))
    (call $use (i32.const 2)) (call $use (i32.const 100000)) (call $get))
  ;; CHECK-NEXT:   (func $not-out-of-a-handler (;4;) (type 0) (param $c i32)
  ;; CHECK-NEXT:     (block $caught
  ;; CHECK-NEXT:       (try_table (catch_all $caught) ;; label = @2
  ;; CHECK-NEXT:         (call $use
  ;; CHECK-NEXT:           (i32.const 100000))
  ;; CHECK-NEXT:         (call $use
  ;; CHECK-NEXT:           (i32.const 200000))
  ;; CHECK-NEXT:         (return)))
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (i32.const 100000))
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (i32.const 200000))
  ;; CHECK-NEXT:   )
  (func $not-out-of-a-handler (param $c i32)
    (block $caught
      (try_table (catch_all $caught) (call $use (i32.const 100000)) (call $use (i32.const 200000)) (return)))
    (call $use (i32.const 100000)) (call $use (i32.const 200000)))
  ;; CHECK-NEXT:   (func $not-when-the-branch-costs-more (;5;) (type 0) (param $c i32)
  ;; CHECK-NEXT:     (if ;; label = @1
  ;; CHECK-NEXT:       (local.get $c)
  ;; CHECK-NEXT:       (then
  ;; CHECK-NEXT:         (call $use
  ;; CHECK-NEXT:           (local.get $c))
  ;; CHECK-NEXT:         (unreachable)))
  ;; CHECK-NEXT:     (drop
  ;; CHECK-NEXT:       (call $get))
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (i32.const 1))
  ;; CHECK-NEXT:     (unreachable)
  ;; CHECK-NEXT:   )
  ;; CHECK-NEXT: )
  (func $not-when-the-branch-costs-more (param $c i32)
    (if (local.get $c) (then (call $use (local.get $c)) (unreachable)))
    (drop (call $get)) (call $use (i32.const 1)) (unreachable))
)
