;; scripts/refresh-checks wrote the CHECK lines.
;; RUN: foreach %s wasm-hone --inlining -S -o - | filecheck %s

;; A tree of functions with one caller each moves into its root. Arguments that cannot change stand
;; in for the parameters, and a `return` becomes a branch.
;; CHECK:      (module
;; CHECK-NEXT:   (type (;0;) (func (param i32)))
;; CHECK-NEXT:   (type (;1;) (func (param i32) (result i32)))
;; CHECK-NEXT:   (import "env" "log" (func $log (;0;) (type 0) (param i32)))
;; CHECK-NEXT:   (export "root" (func $root))
(module
  (import "env" "log" (func $log (param i32)))
  (func $leaf (param $x i32) (param $y i32) (result i32)
    (if (local.get $x) (then (return (local.get $y))))
    (call $log (local.get $x))
    (local.get $x))
  (func $middle (param $x i32) (result i32)
    (call $log (local.get $x))
    (i32.mul (call $leaf (local.get $x) (i32.const 7)) (i32.const 3)))
  ;; CHECK-NEXT:   (func $root (;1;) (type 1) (param $a i32) (result i32)
  ;; CHECK-NEXT:     (local i32)
  ;; CHECK-NEXT:     (local.set 1
  ;; CHECK-NEXT:       (i32.add
  ;; CHECK-NEXT:         (local.get $a)
  ;; CHECK-NEXT:         (i32.const 1)))
  ;; CHECK-NEXT:     (call $log
  ;; CHECK-NEXT:       (local.get 1))
  ;; CHECK-NEXT:     (i32.mul
  ;; CHECK-NEXT:       (block (result i32) ;; label = @1
  ;; CHECK-NEXT:         (if ;; label = @2
  ;; CHECK-NEXT:           (local.get 1)
  ;; CHECK-NEXT:           (then
  ;; CHECK-NEXT:             (br 1 (;@1;)
  ;; CHECK-NEXT:               (i32.const 7))))
  ;; CHECK-NEXT:         (call $log
  ;; CHECK-NEXT:           (local.get 1))
  ;; CHECK-NEXT:         (local.get 1))
  ;; CHECK-NEXT:       (i32.const 3))
  ;; CHECK-NEXT:   )
  ;; CHECK-NEXT: )
  (func $root (export "root") (param $a i32) (result i32)
    (call $middle (i32.add (local.get $a) (i32.const 1)))))

;; A wrapper goes, and stays where it is exported. A second copy of $big would cost bytes, and a
;; recursive function is left alone.
;; CHECK-NEXT: (module
;; CHECK-NEXT:   (type (;0;) (func (param i32 i32)))
;; CHECK-NEXT:   (type (;1;) (func))
;; CHECK-NEXT:   (type (;2;) (func (param i32)))
;; CHECK-NEXT:   (import "env" "log" (func $log (;0;) (type 0) (param i32 i32)))
;; CHECK-NEXT:   (export "exported" (func $exported))
;; CHECK-NEXT:   (export "root" (func $root))
(module
  (import "env" "log" (func $log (param i32 i32)))
  (func $wrapper (param i32 i32) (call $log (local.get 0) (local.get 1)))
  ;; CHECK-NEXT:   (func $exported (;1;) (type 0) (param i32 i32)
  ;; CHECK-NEXT:     (call $log
  ;; CHECK-NEXT:       (local.get 0)
  ;; CHECK-NEXT:       (local.get 1))
  ;; CHECK-NEXT:   )
  (func $exported (export "exported") (param i32 i32) (call $wrapper (local.get 0) (local.get 1)))
  ;; CHECK-NEXT:   (func $big (;2;) (type 1)
  ;; CHECK-NEXT:     (call $log
  ;; CHECK-NEXT:       (i32.const 100000)
  ;; CHECK-NEXT:       (i32.const 200000))
  ;; CHECK-NEXT:     (call $log
  ;; CHECK-NEXT:       (i32.const 300000)
  ;; CHECK-NEXT:       (i32.const 400000))
  ;; CHECK-NEXT:   )
  (func $big (call $log (i32.const 100000) (i32.const 200000)) (call $log (i32.const 300000) (i32.const 400000)))
  ;; CHECK-NEXT:   (func $recursive (;3;) (type 1)
  ;; CHECK-NEXT:     (call $recursive)
  ;; CHECK-NEXT:   )
  (func $recursive (call $recursive))
  ;; CHECK-NEXT:   (func $root (;4;) (type 2) (param $a i32)
  ;; CHECK-NEXT:     (call $log
  ;; CHECK-NEXT:       (i32.eqz
  ;; CHECK-NEXT:         (local.get $a))
  ;; CHECK-NEXT:       (i32.const 1))
  ;; CHECK-NEXT:     (call $log
  ;; CHECK-NEXT:       (i32.const 2)
  ;; CHECK-NEXT:       (i32.const 3))
  ;; CHECK-NEXT:     (call $big)
  ;; CHECK-NEXT:     (call $big)
  ;; CHECK-NEXT:     (call $recursive)
  ;; CHECK-NEXT:   )
  ;; CHECK-NEXT: )
  (func $root (export "root") (param $a i32)
    (call $wrapper (i32.eqz (local.get $a)) (i32.const 1))
    (call $exported (i32.const 2) (i32.const 3))
    (call $big)
    (call $big)
    (call $recursive)))

;; Only a local that is read before it is set is zeroed, and only in a loop.
;; CHECK-NEXT: (module
;; CHECK-NEXT:   (type (;0;) (func (param i32)))
;; CHECK-NEXT:   (import "env" "log" (func $log (;0;) (type 0) (param i32)))
;; CHECK-NEXT:   (export "root" (func $root))
(module
  (import "env" "log" (func $log (param i32)))
  (func $in-loop (param $c i32) (local $read i32) (local $set i32)
    (if (local.get $c) (then (local.set $set (i32.const 1))) (else (local.set $set (i32.const 2))))
    (call $log (local.get $set))
    (call $log (local.get $read)))
  (func $outside (local $read i32) (call $log (local.get $read)))
  ;; CHECK-NEXT:   (func $root (;1;) (type 0) (param $c i32)
  ;; CHECK-NEXT:     (local i32 i32)
  ;; CHECK-NEXT:     (call $log
  ;; CHECK-NEXT:       (local.get 1))
  ;; CHECK-NEXT:     (loop $again
  ;; CHECK-NEXT:       (call $log
  ;; CHECK-NEXT:         (i32.const 0)
  ;; CHECK-NEXT:         (if ;; label = @2
  ;; CHECK-NEXT:           (local.get $c)
  ;; CHECK-NEXT:           (then
  ;; CHECK-NEXT:             (local.set 2
  ;; CHECK-NEXT:               (i32.const 1)))
  ;; CHECK-NEXT:           (else
  ;; CHECK-NEXT:             (local.set 2
  ;; CHECK-NEXT:               (i32.const 2))))
  ;; CHECK-NEXT:         (call $log
  ;; CHECK-NEXT:           (local.get 2)))
  ;; CHECK-NEXT:       (br $again))
  ;; CHECK-NEXT:   )
  ;; CHECK-NEXT: )
  (func $root (export "root") (param $c i32)
    (call $outside)
    (loop $again (call $in-loop (local.get $c)) (br $again))))
