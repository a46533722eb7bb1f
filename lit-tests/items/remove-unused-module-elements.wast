;; RUN: foreach %s wasm-hone --remove-unused-module-elements -g -S -o - | filecheck %s

;; Every kind of item goes when nothing needs it, imports and an empty start function too.
;; CHECK:      (module $kinds
;; CHECK-NOT:  $unused
;; CHECK:      (global $used
;; CHECK-NOT:  {{\$unused|start}}
;; CHECK:      (func $main
;; CHECK-NOT:  $unused
(module $kinds
  (import "env" "f" (func $unused.import))
  (memory $unused.memory 1)
  (table $unused.table 1 funcref)
  (tag $unused.tag)
  (global $unused.global i32 (i32.const 1))
  (global $used i32 (i32.const 2))
  (start $unused.empty)
  (elem $unused.elem (i32.const 0) $unused.recursive)
  (func $main (export "main") (result i32) (global.get $used))
  (func $unused.empty)
  (func $unused.recursive (call $unused.recursive) (call $unused.import))
  (data $unused.data (i32.const 0) "a"))

;; Entries whose type is never called share one function without code.
;; CHECK:      (module $private
;; CHECK:      (elem {{.*}} func $called $dead $dead)
;; CHECK:      (func $dead
;; CHECK-NEXT: unreachable
;; CHECK-NOT:  $also_dead
(module $private
  (table 3 funcref)
  (elem (i32.const 0) $called $dead $also_dead)
  (func (export "main") (param i32) (call_indirect (local.get 0)))
  (func $called)
  (func $dead (result i32) (i32.const 1))
  (func $also_dead (result i64) (i64.const 1)))

;; The host can call every entry of an exported table.
;; CHECK:      (module $public
;; CHECK:      (func $entry
;; CHECK-NEXT: i32.const 1
(module $public
  (table (export "table") 1 funcref)
  (elem (i32.const 0) $entry)
  (func $entry (result i32) (i32.const 1)))
