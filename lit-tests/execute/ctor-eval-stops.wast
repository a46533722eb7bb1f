;; Evaluation follows a last call of either kind, and stops before the statement that calls the import.
;; What that statement did before the call happens once, at run time, and the local keeps its value.
;; RUN: wasm-hone ctor-eval %s --ctors=init,later -g -o %t.wasm 2>&1 | filecheck %s --check-prefix=PARTLY
;; PARTLY:      "init": partly evaluated: it calls the import "wasi_snapshot_preview1" "environ_sizes_get"
;; PARTLY-NEXT: "later": not evaluated
;; RUN: wasm-hone run %t.wasm --invoke count | filecheck %s --check-prefix=BEFORE
;; BEFORE: {{^11$}}
;; RUN: wasm-hone run %t.wasm --invoke init | filecheck %s --check-prefix=AFTER
;; RUN: wasm-hone run %s --invoke init | filecheck %s --check-prefix=AFTER
;; AFTER: {{^1111$}}

;; RUN: wasm-hone ctor-eval %s --ctors=init,later --ignore-external-input -o %t.wasm 2>&1 | filecheck %s --check-prefix=IGNORED
;; IGNORED:      "init": evaluated
;; IGNORED-NEXT: "later": not evaluated: it changes a table
;; RUN: wasm-hone run %t.wasm --invoke count | filecheck %s --check-prefix=AFTER

;; RUN: wasm-hone ctor-eval %s --ctors=hang --fuel=1000 -o %t.wasm 2>&1 | filecheck %s --check-prefix=FUEL
;; FUEL: "hang": not evaluated: fuel exhausted
;; RUN: wasm-hone ctor-eval %s --ctors=catch -o %t.wasm 2>&1 | filecheck %s --check-prefix=EXCEPTION
;; EXCEPTION: "catch": not evaluated: it keeps an exception
;; RUN: not wasm-hone ctor-eval %s --ctors=none -o %t.wasm 2>&1 | filecheck %s --check-prefix=NAME
;; NAME: error: {{.*}}no function is exported as "none"

(module
  (import "wasi_snapshot_preview1" "environ_sizes_get" (func $sizes (param i32 i32) (result i32)))
  (memory (export "memory") 1)
  (table 1 funcref)
  (tag $e)
  (global $count (mut i32) (i32.const 0))
  (global $caught (mut exnref) (ref.null noexn))

  (func $add (param i32) (global.set $count (i32.add (global.get $count) (local.get 0))))
  (func $ask (call $add (i32.const 100)) (drop (call $sizes (i32.const 0) (i32.const 4))))
  (func $rest (param $last i32) (result i32)
    (call $add (i32.const 10))
    (call $ask)
    (call $add (local.get $last))
    (global.get $count))
  (func (export "init") (result i32) (call $first))
  (func $first (result i32)
    (call $add (i32.const 1))
    (return_call $rest (i32.const 1000)))

  (func (export "later") (table.set (i32.const 0) (ref.null func)))
  (func (export "hang") (loop (br 0)))
  (func (export "catch")
    (global.set $caught (block (result exnref) (try_table (catch_all_ref 0) (throw $e)) unreachable)))
  (func (export "count") (result i32) (global.get $count)))
