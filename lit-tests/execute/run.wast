;; RUN: wasm-hone run %s --invoke swap -5 0x1p3 | filecheck %s --check-prefix=SWAP
;; SWAP:      8.0
;; SWAP-NEXT: -5
;; RUN: wasm-hone run %s --invoke swap -- 0xffffffff -nan:0x1 | filecheck %s --check-prefix=EDGE
;; EDGE:      -nan:0x1
;; EDGE-NEXT: -1

;; RUN: not wasm-hone run %s --run-all-exports --fuel=1000 | filecheck %s --check-prefix=ALL
;; ALL:      swap(0, 0.0) => 0.0, 0
;; ALL-NEXT: divide(0) => trap: integer divide by zero
;; ALL-NEXT: state() => 3
;; ALL-NEXT: two\nlines() => fuel exhausted

;; RUN: wasm-hone run %s --trace --invoke divide 4 2>&1 | filecheck %s --check-prefix=TRACE --strict-whitespace
;; TRACE:{{^}}> divide(4)
;; TRACE-NEXT:{{^}}  > twelve()
;; TRACE-NEXT:{{^}}  < twelve 12
;; TRACE-NEXT:{{^}}< divide 3

;; RUN: not wasm-hone run %s --invoke nothing 2>&1 | filecheck %s --check-prefix=NAME
;; NAME: error: {{.*}}no function is exported as "nothing"; pass --invoke with one of "swap", "divide"
;; RUN: not wasm-hone run %s --invoke divide 2>&1 | filecheck %s --check-prefix=COUNT
;; COUNT: error: "divide" takes the arguments [i32], but was given 0
;; RUN: not wasm-hone run %s --invoke divide 4294967296 2>&1 | filecheck %s --check-prefix=RANGE
;; RANGE: error: the argument "4294967296" is not a value of type i32

(module
  (global $state (mut i32) (i32.const 0))
  (func (export "swap") (param i32 f64) (result f64 i32) (local.get 1) (local.get 0))
  (func $twelve (result i32) (i32.const 12))
  (func $divide (export "divide") (param i32) (result i32) (i32.div_u (call $twelve) (local.get 0)))
  (func (export "state") (result i32) (global.get $state))
  (func (export "two\nlines") (loop (br 0)))
  (func (export "_initialize") (global.set $state (i32.add (global.get $state) (i32.const 3)))))
