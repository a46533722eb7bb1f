;; scripts/refresh-checks wrote the CHECK lines.
;; RUN: foreach %s wasm-hone --dae -S -o - | filecheck %s

;; Unused and constant parameters go, down a chain and around a cycle. An export keeps its own.
;; CHECK:      (module
;; CHECK-NEXT:   (type (;0;) (func (param i32)))
;; CHECK-NEXT:   (type (;1;) (func (param i32 i32)))
;; CHECK-NEXT:   (import "env" "log" (func $log (;0;) (type 0) (param i32)))
;; CHECK-NEXT:   (export "exported" (func $exported))
(module
  (import "env" "log" (func $log (param i32)))
  ;; CHECK-NEXT:   (func $inner (;1;) (type 0) (param $varying i32)
  ;; CHECK-NEXT:     (call $log
  ;; CHECK-NEXT:       (i32.const 8))
  ;; CHECK-NEXT:     (if ;; label = @1
  ;; CHECK-NEXT:       (local.get $varying)
  ;; CHECK-NEXT:       (then
  ;; CHECK-NEXT:         (call $outer
  ;; CHECK-NEXT:           (i32.const 0))))
  ;; CHECK-NEXT:   )
  (func $inner (param $unused i32) (param $constant i32) (param $varying i32)
    (call $log (local.get $constant))
    (if (local.get $varying) (then (call $outer (local.get $unused) (local.get $constant) (i32.const 0)))))
  ;; CHECK-NEXT:   (func $outer (;2;) (type 0) (param $varying i32)
  ;; CHECK-NEXT:     (drop
  ;; CHECK-NEXT:       (i32.const 8))
  ;; CHECK-NEXT:     (call $inner
  ;; CHECK-NEXT:       (local.get $varying))
  ;; CHECK-NEXT:   )
  (func $outer (param $unused i32) (param $constant i32) (param $varying i32)
    (call $inner (local.get $unused) (local.get $constant) (local.get $varying)))
  ;; CHECK-NEXT:   (func $exported (;3;) (type 1) (param $x i32) (param $unused i32)
  ;; CHECK-NEXT:     (call $outer
  ;; CHECK-NEXT:       (local.get $x))
  ;; CHECK-NEXT:   )
  ;; CHECK-NEXT: )
  (func $exported (export "exported") (param $x i32) (param $unused i32)
    (call $outer (i32.eqz (local.get $x)) (i32.const 8) (local.get $x))))

;; Results go that are unused, constant or an argument, but not where callers would grow.
;; CHECK-NEXT: (module
;; CHECK-NEXT:   (type (;0;) (func (param i32)))
;; CHECK-NEXT:   (type (;1;) (func (param i32) (result i32)))
;; CHECK-NEXT:   (type (;2;) (func (result f64)))
;; CHECK-NEXT:   (type (;3;) (func (param i32) (result i32 f64 f64)))
;; CHECK-NEXT:   (type (;4;) (func))
;; CHECK-NEXT:   (import "env" "read" (func $read (;0;) (type 1) (param i32) (result i32)))
;; CHECK-NEXT:   (export "root" (func $root))
(module
  (import "env" "read" (func $read (param i32) (result i32)))
  ;; CHECK-NEXT:   (func $unused (;1;) (type 0) (param $x i32)
  ;; CHECK-NEXT:     (if ;; label = @1
  ;; CHECK-NEXT:       (local.get $x)
  ;; CHECK-NEXT:       (then
  ;; CHECK-NEXT:         (drop
  ;; CHECK-NEXT:           (call $read
  ;; CHECK-NEXT:             (local.get $x)))
  ;; CHECK-NEXT:         (return)))
  ;; CHECK-NEXT:   )
  (func $unused (param $x i32) (result i32)
    (if (local.get $x) (then (return (call $read (local.get $x)))))
    (i32.const 1))
  ;; CHECK-NEXT:   (func $passes-on (;2;) (type 0) (param $x i32)
  ;; CHECK-NEXT:     (call $unused
  ;; CHECK-NEXT:       (local.get $x))
  ;; CHECK-NEXT:   )
  (func $passes-on (param $x i32) (result i32) (call $unused (local.get $x)))
  ;; CHECK-NEXT:   (func $constant (;3;) (type 4)
  ;; CHECK-NEXT:     (drop
  ;; CHECK-NEXT:       (call $read
  ;; CHECK-NEXT:         (i32.const 0)))
  ;; CHECK-NEXT:   )
  (func $constant (result i32) (drop (call $read (i32.const 0))) (i32.const 0))
  ;; CHECK-NEXT:   (func $argument (;4;) (type 0) (param $this i32)
  ;; CHECK-NEXT:     (drop
  ;; CHECK-NEXT:       (call $read
  ;; CHECK-NEXT:         (local.get $this)))
  ;; CHECK-NEXT:   )
  (func $argument (param $this i32) (result i32) (drop (call $read (local.get $this))) (local.get $this))
  ;; CHECK-NEXT:   (func $costly (;5;) (type 2) (result f64)
  ;; CHECK-NEXT:     (drop
  ;; CHECK-NEXT:       (call $read
  ;; CHECK-NEXT:         (i32.const 0)))
  ;; CHECK-NEXT:     (f64.const 0x1p+0 (;=1;))
  ;; CHECK-NEXT:   )
  (func $costly (result f64) (drop (call $read (i32.const 0))) (f64.const 1))
  ;; CHECK-NEXT:   (func $root (;6;) (type 3) (param $x i32) (result i32 f64 f64)
  ;; CHECK-NEXT:     (call $passes-on
  ;; CHECK-NEXT:       (local.get $x))
  ;; CHECK-NEXT:     (call $constant)
  ;; CHECK-NEXT:     (if ;; label = @1
  ;; CHECK-NEXT:       (i32.const 0)
  ;; CHECK-NEXT:       (then
  ;; CHECK-NEXT:         (unreachable)))
  ;; CHECK-NEXT:     (call $argument
  ;; CHECK-NEXT:       (local.get $x))
  ;; CHECK-NEXT:     (call $argument
  ;; CHECK-NEXT:       (local.get $x))
  ;; CHECK-NEXT:     (local.get $x)
  ;; CHECK-NEXT:     (call $costly)
  ;; CHECK-NEXT:     (call $costly)
  ;; CHECK-NEXT:   )
  ;; CHECK-NEXT: )
  (func $root (export "root") (param $x i32) (result i32 f64 f64)
    (drop (call $passes-on (local.get $x)))
    (if (call $constant) (then (unreachable)))
    (drop (call $argument (local.get $x)))
    (call $argument (local.get $x))
    (call $costly)
    (call $costly)))
