;; RUN: wasm-hone %s --asyncify -g -S -o - | filecheck %s

(module
  (import "env" "sleep" (func $sleep (param i32) (result i32)))
  (memory 1)
  ;; CHECK-LABEL: (func $never_pauses
  ;; CHECK-NEXT:    (local.get $x)
  ;; CHECK-NEXT:  )
  (func $never_pauses (param $x i32) (result i32) (local.get $x))

  ;; The frame is the number of the site and $kept. One branch skips the test and the call in it.
  ;; CHECK-LABEL: (func $two_sites
  ;; CHECK:         (call $__asyncify_push_2_i32
  ;; CHECK:         (local.set $kept
  ;; CHECK-NEXT:      (call $__asyncify_pop_i32))
  ;; CHECK-NEXT:    (br_table
  ;; CHECK-NEXT:      (call $__asyncify_pop_i32))
  ;; CHECK-NOT:     $__asyncify_state
  ;; CHECK:         (call $never_pauses
  ;; CHECK-NOT:     $__asyncify_state
  ;; CHECK:         (call $sleep
  (func $two_sites (export "f") (param $kept i32) (param $dead i32) (result i32)
    (if (call $never_pauses (local.get $dead)) (then (drop (call $sleep (i32.const 1)))))
    (loop $again (br_if $again (call $sleep (i32.const 2))))
    (local.get $kept)))
