;; scripts/refresh-checks wrote the CHECK lines.
;; RUN: wasm-hone %s --vacuum --no-stack-ir -S -o - | filecheck %s

;; CHECK:      (module
;; CHECK-NEXT:   (type (;0;) (func (param i32)))
;; CHECK-NEXT:   (type (;1;) (func (result i32)))
;; CHECK-NEXT:   (type (;2;) (func))
;; CHECK-NEXT:   (import "env" "get" (func $get (;0;) (type 1) (result i32)))
;; CHECK-NEXT:   (import "env" "use" (func $use (;1;) (type 0) (param i32)))
;; CHECK-NEXT:   (memory (;0;) 1)
(module
  (import "env" "get" (func $get (result i32)))
  (import "env" "use" (func $use (param i32)))
  (memory 1)
  ;; CHECK-NEXT:   (func $keeps-only-the-effects-of-a-dropped-value (;2;) (type 2)
  ;; CHECK-NEXT:     (drop
  ;; CHECK-NEXT:       (call $get))
  ;; CHECK-NEXT:     (drop
  ;; CHECK-NEXT:       (call $get))
  ;; CHECK-NEXT:   )
  (func $keeps-only-the-effects-of-a-dropped-value
    (drop (i32.add (call $get) (i32.mul (i32.const 2) (call $get)))))
  ;; CHECK-NEXT:   (func $keeps-what-may-trap (;3;) (type 0) (param $p i32)
  ;; CHECK-NEXT:     (drop
  ;; CHECK-NEXT:       (i32.load
  ;; CHECK-NEXT:         (local.get $p)))
  ;; CHECK-NEXT:     (drop
  ;; CHECK-NEXT:       (i32.div_s
  ;; CHECK-NEXT:         (local.get $p)
  ;; CHECK-NEXT:         (i32.const -1)))
  ;; CHECK-NEXT:   )
  (func $keeps-what-may-trap (param $p i32)
    (drop (i32.load (local.get $p)))
    (drop (i32.div_s (local.get $p) (i32.const -1))))
  ;; CHECK-NEXT:   (func $drops-what-cannot-trap (;4;) (type 0) (param $p i32))
  (func $drops-what-cannot-trap (param $p i32)
    (drop (i32.load (i32.const 65532)))
    (drop (i32.div_s (local.get $p) (i32.const 7))))
  ;; CHECK-NEXT:   (func $takes-the-arm-of-a-constant (;5;) (type 2)
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (i32.const 1))
  ;; CHECK-NEXT:   )
  (func $takes-the-arm-of-a-constant
    (if (i32.const 1) (then (call $use (i32.const 1)) (return)) (else (call $use (i32.const 2))))
    (call $use (i32.const 3)))
  ;; CHECK-NEXT:   (func $swaps-an-empty-arm (;6;) (type 0) (param $c i32)
  ;; CHECK-NEXT:     (if ;; label = @1
  ;; CHECK-NEXT:       (i32.eqz
  ;; CHECK-NEXT:         (local.get $c))
  ;; CHECK-NEXT:       (then
  ;; CHECK-NEXT:         (call $use
  ;; CHECK-NEXT:           (i32.const 1))))
  ;; CHECK-NEXT:   )
  (func $swaps-an-empty-arm (param $c i32)
    (if (local.get $c) (then) (else (call $use (i32.const 1)))))
  ;; CHECK-NEXT:   (func $lifts-statements-out-of-an-operand (;7;) (type 0) (param $x i32)
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (i32.const 1))
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (i32.add
  ;; CHECK-NEXT:         (local.get $x)
  ;; CHECK-NEXT:         (i32.const 2)))
  ;; CHECK-NEXT:   )
  (func $lifts-statements-out-of-an-operand (param $x i32)
    (call $use (i32.add (local.get $x) (block (result i32) (call $use (i32.const 1)) (i32.const 2)))))
  ;; CHECK-NEXT:   (func $leaves-a-write-that-an-earlier-operand-would-see (;8;) (type 0) (param $x i32)
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (i32.add
  ;; CHECK-NEXT:         (local.get $x)
  ;; CHECK-NEXT:         (local.set $x
  ;; CHECK-NEXT:           (i32.const 1))
  ;; CHECK-NEXT:         (i32.const 2)))
  ;; CHECK-NEXT:   )
  (func $leaves-a-write-that-an-earlier-operand-would-see (param $x i32)
    (call $use (i32.add (local.get $x) (block (result i32) (local.set $x (i32.const 1)) (i32.const 2)))))
  ;; CHECK-NEXT:   (func $stops-at-an-operand-that-never-completes (;9;) (type 1) (result i32)
  ;; CHECK-NEXT:     (drop
  ;; CHECK-NEXT:       (call $get))
  ;; CHECK-NEXT:     (unreachable)
  ;; CHECK-NEXT:   )
  (func $stops-at-an-operand-that-never-completes (result i32)
    (i32.add (call $get) (block (result i32) (unreachable))))
  ;; CHECK-NEXT:   (func $keeps-an-endless-loop (;10;) (type 1) (result i32)
  ;; CHECK-NEXT:     (loop $again (result i32)
  ;; CHECK-NEXT:       (br $again))
  ;; CHECK-NEXT:   )
  ;; CHECK-NEXT: )
  (func $keeps-an-endless-loop (result i32)
    (loop $again (br $again))
    (call $get))
)
