;; scripts/refresh-checks wrote the CHECK lines.
;; RUN: wasm-hone %s --inlining -pii 2 -S -o - | filecheck %s

;; CHECK:      (module
;; CHECK-NEXT:   (type (;0;) (func (param i32)))
;; CHECK-NEXT:   (type (;1;) (func (result i32)))
;; CHECK-NEXT:   (type (;2;) (func (param i32 i32)))
;; CHECK-NEXT:   (type (;3;) (func (param i32) (result i32)))
;; CHECK-NEXT:   (type (;4;) (func))
;; CHECK-NEXT:   (import "env" "log" (func $log (;0;) (type 0) (param i32)))
;; CHECK-NEXT:   (global $ready (;0;) (mut i32) (i32.const 0))
;; CHECK-NEXT:   (export "early-exit" (func $early-exit))
;; CHECK-NEXT:   (export "lazy" (func $lazy))
;; CHECK-NEXT:   (export "writes" (func $writes))
;; CHECK-NEXT:   (export "root" (func $root))
(module
  (import "env" "log" (func $log (param i32)))
  (global $ready (mut i32) (i32.const 0))
  ;; CHECK-NEXT:   (func $early-exit (;1;) (type 2) (param $x i32) (param $unread i32)
  ;; CHECK-NEXT:     (if ;; label = @1
  ;; CHECK-NEXT:       (global.get $ready)
  ;; CHECK-NEXT:       (then
  ;; CHECK-NEXT:         (return)))
  ;; CHECK-NEXT:     (call $early-exit.part1
  ;; CHECK-NEXT:       (local.get $x))
  ;; CHECK-NEXT:   )
  (func $early-exit (export "early-exit") (param $x i32) (param $unread i32)
    (if (global.get $ready) (then (return)))
    (call $log (local.get $x))
    (call $log (i32.const 100000)))
  ;; CHECK-NEXT:   (func $lazy (;2;) (type 1) (result i32)
  ;; CHECK-NEXT:     (if ;; label = @1
  ;; CHECK-NEXT:       (i32.eqz
  ;; CHECK-NEXT:         (global.get $ready))
  ;; CHECK-NEXT:       (then
  ;; CHECK-NEXT:         (call $lazy.part1)))
  ;; CHECK-NEXT:     (global.get $ready)
  ;; CHECK-NEXT:   )
  (func $lazy (export "lazy") (result i32)
    (if (i32.eqz (global.get $ready)) (then (call $log (i32.const 100000)) (global.set $ready (i32.const 1))))
    (global.get $ready))
  ;; The head would not see the part's write to $x.
  ;; CHECK-NEXT:   (func $writes (;3;) (type 3) (param $x i32) (result i32)
  ;; CHECK-NEXT:     (if ;; label = @1
  ;; CHECK-NEXT:       (global.get $ready)
  ;; CHECK-NEXT:       (then
  ;; CHECK-NEXT:         (call $log
  ;; CHECK-NEXT:           (i32.const 100000))
  ;; CHECK-NEXT:         (local.set $x
  ;; CHECK-NEXT:           (i32.const 1))))
  ;; CHECK-NEXT:     (local.get $x)
  ;; CHECK-NEXT:   )
  (func $writes (export "writes") (param $x i32) (result i32)
    (if (global.get $ready) (then (call $log (i32.const 100000)) (local.set $x (i32.const 1))))
    (local.get $x))
  ;; CHECK-NEXT:   (func $root (;4;) (type 1) (result i32)
  ;; CHECK-NEXT:     (block ;; label = @1
  ;; CHECK-NEXT:       (if ;; label = @2
  ;; CHECK-NEXT:         (global.get $ready)
  ;; CHECK-NEXT:         (then
  ;; CHECK-NEXT:           (br 1 (;@1;))))
  ;; CHECK-NEXT:       (call $early-exit.part1
  ;; CHECK-NEXT:         (i32.const 1)))
  ;; CHECK-NEXT:     (if ;; label = @1
  ;; CHECK-NEXT:       (i32.eqz
  ;; CHECK-NEXT:         (global.get $ready))
  ;; CHECK-NEXT:       (then
  ;; CHECK-NEXT:         (call $lazy.part1)))
  ;; CHECK-NEXT:     (call $writes
  ;; CHECK-NEXT:       (global.get $ready))
  ;; CHECK-NEXT:   )
  ;; CHECK-NEXT:   (func $early-exit.part1 (;5;) (type 0) (param $x i32)
  ;; CHECK-NEXT:     (call $log
  ;; CHECK-NEXT:       (local.get $x))
  ;; CHECK-NEXT:     (call $log
  ;; CHECK-NEXT:       (i32.const 100000))
  ;; CHECK-NEXT:   )
  ;; CHECK-NEXT:   (func $lazy.part1 (;6;) (type 4)
  ;; CHECK-NEXT:     (call $log
  ;; CHECK-NEXT:       (i32.const 100000))
  ;; CHECK-NEXT:     (global.set $ready
  ;; CHECK-NEXT:       (i32.const 1))
  ;; CHECK-NEXT:   )
  ;; CHECK-NEXT: )
  (func $root (export "root") (result i32)
    (call $early-exit (i32.const 1) (i32.const 2))
    (call $writes (call $lazy))))
