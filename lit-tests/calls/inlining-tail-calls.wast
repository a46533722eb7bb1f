;; scripts/refresh-checks wrote the CHECK lines.
;; RUN: foreach %s wasm-hone --inlining -S -o - | filecheck %s

;; At a tail call under a handler, only code that may throw moves out.
;; CHECK:      (module
;; CHECK-NEXT:   (type (;0;) (func (param i32)))
;; CHECK-NEXT:   (import "env" "log" (func $log (;0;) (type 0) (param i32)))
;; CHECK-NEXT:   (global $g (;0;) (mut i32) (i32.const 0))
;; CHECK-NEXT:   (export "root" (func $root))
(module
  (import "env" "log" (func $log (param i32)))
  (global $g (mut i32) (i32.const 0))
  (func $throws (param i32) (call $log (local.get 0)))
  (func $quiet (param i32) (global.set $g (local.get 0)))
  ;; CHECK-NEXT:   (func $root (;1;) (type 0) (param $c i32)
  ;; CHECK-NEXT:     (block ;; label = @1
  ;; CHECK-NEXT:       (block $caught
  ;; CHECK-NEXT:         (try_table (catch_all $caught) ;; label = @3
  ;; CHECK-NEXT:           (if ;; label = @4
  ;; CHECK-NEXT:             (local.get $c)
  ;; CHECK-NEXT:             (then
  ;; CHECK-NEXT:               (br 3 (;@1;))))
  ;; CHECK-NEXT:           (global.set $g
  ;; CHECK-NEXT:             (i32.const 2))
  ;; CHECK-NEXT:           (return)))
  ;; CHECK-NEXT:       (call $log
  ;; CHECK-NEXT:         (i32.const 3))
  ;; CHECK-NEXT:       (return))
  ;; CHECK-NEXT:     (call $log
  ;; CHECK-NEXT:       (i32.const 1))
  ;; CHECK-NEXT:   )
  ;; CHECK-NEXT: )
  (func $root (export "root") (param $c i32)
    (block $caught
      (try_table (catch_all $caught)
        (if (local.get $c) (then (return_call $throws (i32.const 1))))
        (return_call $quiet (i32.const 2))))
    (call $log (i32.const 3))))

;; The callee's tail calls become calls, and only the one under its handler moves.
;; CHECK-NEXT: (module
;; CHECK-NEXT:   (type (;0;) (func (param i32) (result i32)))
;; CHECK-NEXT:   (import "env" "next" (func $next (;0;) (type 0) (param i32) (result i32)))
;; CHECK-NEXT:   (export "root" (func $root))
(module
  (import "env" "next" (func $next (param i32) (result i32)))
  (func $callee (param $c i32) (result i32)
    (block $caught
      (try_table (catch_all $caught)
        (return_call $next (call $next (local.get $c)))))
    (return_call $next (i32.const 2)))
  ;; CHECK-NEXT:   (func $root (;1;) (type 0) (param $c i32) (result i32)
  ;; CHECK-NEXT:     (local i32)
  ;; CHECK-NEXT:     (i32.eqz
  ;; CHECK-NEXT:       (block (result i32) ;; label = @1
  ;; CHECK-NEXT:         (block ;; label = @2
  ;; CHECK-NEXT:           (block ;; label = @3
  ;; CHECK-NEXT:             (try_table (catch_all 0 (;@3;)) ;; label = @4
  ;; CHECK-NEXT:               (local.set 1
  ;; CHECK-NEXT:                 (call $next
  ;; CHECK-NEXT:                   (local.get $c)))
  ;; CHECK-NEXT:               (br 2 (;@2;))))
  ;; CHECK-NEXT:           (br 1 (;@1;)
  ;; CHECK-NEXT:             (call $next
  ;; CHECK-NEXT:               (i32.const 2)))
  ;; CHECK-NEXT:           (br 1 (;@1;)))
  ;; CHECK-NEXT:         (call $next
  ;; CHECK-NEXT:           (local.get 1))))
  ;; CHECK-NEXT:   )
  ;; CHECK-NEXT: )
  (func $root (export "root") (param $c i32) (result i32)
    (i32.eqz (call $callee (local.get $c)))))
