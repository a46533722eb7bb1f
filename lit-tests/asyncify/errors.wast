;; RUN: foreach %s not wasm-hone --asyncify -g -o %t 2>&1 | filecheck %s

;; CHECK: function $f has a reference ($kept) that is live across a call that may pause
(module
  (import "env" "sleep" (func $sleep))
  (func $f (param $kept externref) (result externref) (call $sleep) (local.get $kept)))

;; An import is called again with the same arguments.
;; CHECK: function $g has a reference ($passed) that is live
(module
  (import "env" "sleep" (func $sleep (param externref)))
  (func $g (param $passed externref) (call $sleep (local.get $passed))))

;; CHECK: function $h may pause, but has no non-nullable reference to return
(module
  (import "env" "sleep" (func $sleep (result (ref extern))))
  (func $h (result (ref extern)) (call $sleep)))

;; CHECK: several memories{{.*}}asyncify-memory@NAME
(module (memory 1) (memory 1))

;; CHECK: already exports asyncify_start_unwind
(module (func (export "asyncify_start_unwind")))

;; CHECK: asyncify.pause is none of
(module (import "asyncify" "pause" (func)))

;; CHECK: asyncify.start_unwind must take [i32] and give []
(module (import "asyncify" "start_unwind" (func)))
