;; scripts/refresh-checks wrote the CHECK lines.
;; RUN: wasm-hone %s --optimize-instructions --enable-sign-ext --no-stack-ir -S -o - | filecheck %s

;; CHECK:      (module
;; CHECK-NEXT:   (type (;0;) (func (param i32)))
;; CHECK-NEXT:   (type (;1;) (func (param i32 f32)))
;; CHECK-NEXT:   (type (;2;) (func (result i32)))
;; CHECK-NEXT:   (type (;3;) (func (param i32) (result i64)))
;; CHECK-NEXT:   (type (;4;) (func (param i32 i64)))
;; CHECK-NEXT:   (type (;5;) (func (param i32 i32)))
;; CHECK-NEXT:   (type (;6;) (func (param f64) (result f64)))
;; CHECK-NEXT:   (import "env" "get" (func $get (;0;) (type 2) (result i32)))
;; CHECK-NEXT:   (import "env" "use" (func $use (;1;) (type 0) (param i32)))
;; CHECK-NEXT:   (memory (;0;) 1)
(module
  (import "env" "get" (func $get (result i32)))
  (import "env" "use" (func $use (param i32)))
  (memory 1)
  ;; CHECK-NEXT:   (func $arithmetic (;2;) (type 0) (param $x i32)
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (i32.sub
  ;; CHECK-NEXT:         (local.get $x)
  ;; CHECK-NEXT:         (i32.const -64)))
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (i32.shl
  ;; CHECK-NEXT:         (local.get $x)
  ;; CHECK-NEXT:         (i32.const 10)))
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (i32.and
  ;; CHECK-NEXT:         (local.get $x)
  ;; CHECK-NEXT:         (i32.const 7)))
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (i32.extend8_s
  ;; CHECK-NEXT:         (local.get $x)))
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (i32.shl
  ;; CHECK-NEXT:         (local.get $x)
  ;; CHECK-NEXT:         (call $get)))
  ;; CHECK-NEXT:     (drop
  ;; CHECK-NEXT:       (call $get))
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (i32.const 0))
  ;; CHECK-NEXT:   )
  (func $arithmetic (param $x i32)
    (call $use (i32.add (i32.add (i32.const 3) (local.get $x)) (i32.const 61)))
    (call $use (i32.mul (local.get $x) (i32.const 1024)))
    (call $use (i32.rem_u (local.get $x) (i32.const 8)))
    (call $use (i32.shr_s (i32.shl (local.get $x) (i32.const 24)) (i32.const 24)))
    (call $use (i32.shl (local.get $x) (i32.and (call $get) (i32.const 31))))
    (call $use (i32.mul (call $get) (i32.const 0))))
  ;; CHECK-NEXT:   (func $arithmetic-that-stays (;3;) (type 0) (param $x i32)
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (i32.div_s
  ;; CHECK-NEXT:         (local.get $x)
  ;; CHECK-NEXT:         (i32.const 8)))
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (i32.shr_s
  ;; CHECK-NEXT:         (i32.shl
  ;; CHECK-NEXT:           (local.get $x)
  ;; CHECK-NEXT:           (i32.const 24))
  ;; CHECK-NEXT:         (i32.const 23)))
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (i32.sub
  ;; CHECK-NEXT:         (call $get)
  ;; CHECK-NEXT:         (call $get)))
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (i32.div_u
  ;; CHECK-NEXT:         (i32.const 1)
  ;; CHECK-NEXT:         (i32.const 0)))
  ;; CHECK-NEXT:   )
  (func $arithmetic-that-stays (param $x i32)
    (call $use (i32.div_s (local.get $x) (i32.const 8)))
    (call $use (i32.shr_s (i32.shl (local.get $x) (i32.const 24)) (i32.const 23)))
    (call $use (i32.sub (call $get) (call $get)))
    (call $use (i32.div_u (i32.const 1) (i32.const 0))))
  ;; CHECK-NEXT:   (func $comparisons (;4;) (type 1) (param $x i32) (param $f f32)
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (i32.ge_s
  ;; CHECK-NEXT:         (local.get $x)
  ;; CHECK-NEXT:         (i32.const 4)))
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (i32.eqz
  ;; CHECK-NEXT:         (local.get $x)))
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (i32.le_u
  ;; CHECK-NEXT:         (local.get $x)
  ;; CHECK-NEXT:         (i32.const 63)))
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (i32.eq
  ;; CHECK-NEXT:         (local.get $x)
  ;; CHECK-NEXT:         (i32.const 2)))
  ;; CHECK-NEXT:     (if ;; label = @1
  ;; CHECK-NEXT:       (local.get $x)
  ;; CHECK-NEXT:       (then
  ;; CHECK-NEXT:         (unreachable)))
  ;; CHECK-NEXT:   )
  (func $comparisons (param $x i32) (param $f f32)
    (call $use (i32.eqz (i32.lt_s (local.get $x) (i32.const 4))))
    (call $use (i32.lt_u (local.get $x) (i32.const 1)))
    (call $use (i32.lt_u (local.get $x) (i32.const 64)))
    (call $use (i32.eq (i32.add (local.get $x) (i32.const 5)) (i32.const 7)))
    (if (i32.ne (local.get $x) (i32.const 0)) (then (unreachable))))
  ;; CHECK-NEXT:   (func $comparisons-that-stay (;5;) (type 1) (param $x i32) (param $f f32)
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (i32.lt_u
  ;; CHECK-NEXT:         (i32.add
  ;; CHECK-NEXT:           (local.get $x)
  ;; CHECK-NEXT:           (i32.const 5))
  ;; CHECK-NEXT:         (i32.const 7)))
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (i32.eqz
  ;; CHECK-NEXT:         (f32.lt
  ;; CHECK-NEXT:           (local.get $f)
  ;; CHECK-NEXT:           (local.get $f))))
  ;; CHECK-NEXT:   )
  (func $comparisons-that-stay (param $x i32) (param $f f32)
    (call $use (i32.lt_u (i32.add (local.get $x) (i32.const 5)) (i32.const 7)))
    (call $use (i32.eqz (f32.lt (local.get $f) (local.get $f)))))
  ;; CHECK-NEXT:   (func $conversions (;6;) (type 3) (param $x i32) (result i64)
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (i32.add
  ;; CHECK-NEXT:         (local.get $x)
  ;; CHECK-NEXT:         (i32.const 8)))
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (i32.eqz
  ;; CHECK-NEXT:         (local.get $x)))
  ;; CHECK-NEXT:     (i64.load16_u
  ;; CHECK-NEXT:       (local.get $x))
  ;; CHECK-NEXT:   )
  (func $conversions (param $x i32) (result i64)
    (call $use (i32.wrap_i64 (i64.add (i64.extend_i32_u (local.get $x)) (i64.const 8))))
    (call $use (i64.eqz (i64.extend_i32_u (local.get $x))))
    (i64.extend_i32_u (i32.load16_u (local.get $x))))
  ;; CHECK-NEXT:   (func $memory (;7;) (type 4) (param $x i32) (param $wide i64)
  ;; CHECK-NEXT:     (i32.store8
  ;; CHECK-NEXT:       (local.get $x)
  ;; CHECK-NEXT:       (call $get))
  ;; CHECK-NEXT:     (i64.store32
  ;; CHECK-NEXT:       (local.get $x)
  ;; CHECK-NEXT:       (local.get $wide))
  ;; CHECK-NEXT:     (i64.store
  ;; CHECK-NEXT:       (local.get $x)
  ;; CHECK-NEXT:       (i64.const 0))
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (i32.load
  ;; CHECK-NEXT:         (i32.const 1024)))
  ;; CHECK-NEXT:     (i64.store align=1
  ;; CHECK-NEXT:       (local.get $x)
  ;; CHECK-NEXT:       (i64.load align=1
  ;; CHECK-NEXT:         (call $get)))
  ;; CHECK-NEXT:   )
  (func $memory (param $x i32) (param $wide i64)
    (i32.store8 (local.get $x) (i32.and (call $get) (i32.const 255)))
    (i32.store (local.get $x) (i32.wrap_i64 (local.get $wide)))
    (f64.store (local.get $x) (f64.const 0))
    (call $use (i32.load offset=1000 (i32.const 24)))
    (memory.copy (local.get $x) (call $get) (i32.const 8)))
  ;; CHECK-NEXT:   (func $memory-that-stays (;8;) (type 0) (param $x i32)
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (i32.load
  ;; CHECK-NEXT:         (i32.add
  ;; CHECK-NEXT:           (local.get $x)
  ;; CHECK-NEXT:           (i32.const 4))))
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (i32.wrap_i64
  ;; CHECK-NEXT:         (i64.load
  ;; CHECK-NEXT:           (local.get $x))))
  ;; CHECK-NEXT:     (memory.copy
  ;; CHECK-NEXT:       (local.get $x)
  ;; CHECK-NEXT:       (call $get)
  ;; CHECK-NEXT:       (i32.const 0))
  ;; CHECK-NEXT:   )
  (func $memory-that-stays (param $x i32)
    (call $use (i32.load (i32.add (local.get $x) (i32.const 4))))
    (call $use (i32.wrap_i64 (i64.load (local.get $x))))
    (memory.copy (local.get $x) (call $get) (i32.const 0)))
  ;; CHECK-NEXT:   (func $selects (;9;) (type 5) (param $x i32) (param $c i32)
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (i32.eqz
  ;; CHECK-NEXT:         (local.get $c)))
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (select
  ;; CHECK-NEXT:         (i32.const 5)
  ;; CHECK-NEXT:         (local.get $x)
  ;; CHECK-NEXT:         (local.get $c)))
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (select
  ;; CHECK-NEXT:         (call $get)
  ;; CHECK-NEXT:         (call $get)
  ;; CHECK-NEXT:         (i32.eqz
  ;; CHECK-NEXT:           (local.get $c))))
  ;; CHECK-NEXT:   )
  (func $selects (param $x i32) (param $c i32)
    (call $use (select (i32.const 0) (i32.const 1) (local.get $c)))
    (call $use (select (local.get $x) (i32.const 5) (i32.eqz (local.get $c))))
    (call $use (select (call $get) (call $get) (i32.eqz (local.get $c)))))
  ;; CHECK-NEXT:   (func $floats-that-stay (;10;) (type 6) (param $f f64) (result f64)
  ;; CHECK-NEXT:     (f64.mul
  ;; CHECK-NEXT:       (f64.sub
  ;; CHECK-NEXT:         (local.get $f)
  ;; CHECK-NEXT:         (f64.const 0x0p+0 (;=0;)))
  ;; CHECK-NEXT:       (f64.const 0x1p+0 (;=1;)))
  ;; CHECK-NEXT:   )
  ;; CHECK-NEXT: )
  (func $floats-that-stay (param $f f64) (result f64)
    (f64.mul (f64.sub (local.get $f) (f64.const 0)) (f64.const 1)))
)
