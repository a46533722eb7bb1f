;; scripts/refresh-checks wrote the CHECK lines.
;; RUN: wasm-hone %s --translate-to-exnref -S -o - | filecheck %s
;; RUN: wasm-hone %s --translate-to-new-eh -S -o - | filecheck %s

;; CHECK:      (module
;; CHECK-NEXT:   (type (;0;) (func))
;; CHECK-NEXT:   (type (;1;) (func (param i32 i64)))
;; CHECK-NEXT:   (type (;2;) (func (param i32)))
;; CHECK-NEXT:   (type (;3;) (func (result i32)))
;; CHECK-NEXT:   (type (;4;) (func (result i32 i64)))
;; CHECK-NEXT:   (type (;5;) (func (result i32 i64 exnref)))
;; CHECK-NEXT:   (type (;6;) (func (result i32 exnref)))
;; CHECK-NEXT:   (import "env" "work" (func $work (;0;) (type 0)))
;; CHECK-NEXT:   (import "env" "log" (func $log (;1;) (type 1) (param i32 i64)))
;; CHECK-NEXT:   (tag $one (;0;) (type 2) (param i32))
;; CHECK-NEXT:   (tag $two (;1;) (type 1) (param i32 i64))
(module
  (import "env" "work" (func $work))
  (import "env" "log" (func $log (param i32 i64)))
  (tag $one (param i32))
  (tag $two (param i32 i64))
  ;; No clause is rethrown, so none takes a reference.
  ;; CHECK-NEXT:   (func $payloads (;2;) (type 3) (result i32)
  ;; CHECK-NEXT:     (call $log
  ;; CHECK-NEXT:       (block (type 4) (result i32 i64) ;; label = @1
  ;; CHECK-NEXT:         (return
  ;; CHECK-NEXT:           (block (result i32) ;; label = @2
  ;; CHECK-NEXT:             (return
  ;; CHECK-NEXT:               (try_table (result i32) (catch $one 0 (;@2;)) (catch $two 1 (;@1;)) ;; label = @3
  ;; CHECK-NEXT:                 (call $work)
  ;; CHECK-NEXT:                 (i32.const 0)))))))
  ;; CHECK-NEXT:     (i32.const 1)
  ;; CHECK-NEXT:   )
  (func $payloads (result i32)
    try (result i32) call $work i32.const 0 catch $one catch $two call $log i32.const 1 end)
  ;; The exception stays on the stack.
  ;; CHECK-NEXT:   (func $cleanup (;3;) (type 0)
  ;; CHECK-NEXT:     (throw_ref
  ;; CHECK-NEXT:       (block (result exnref) ;; label = @1
  ;; CHECK-NEXT:         (try_table (catch_all_ref 0 (;@1;)) ;; label = @2
  ;; CHECK-NEXT:           (call $work))
  ;; CHECK-NEXT:         (return))
  ;; CHECK-NEXT:       (call $work))
  ;; CHECK-NEXT:   )
  (func $cleanup
    try call $work catch_all call $work rethrow 0 end)
  ;; Handlers that follow each other share a local.
  ;; CHECK-NEXT:   (func $shared (;4;) (type 0)
  ;; CHECK-NEXT:     (local exnref)
  ;; CHECK-NEXT:     (block ;; label = @1
  ;; CHECK-NEXT:       (block (type 5) (result i32 i64 exnref) ;; label = @2
  ;; CHECK-NEXT:         (try_table (catch_ref $two 0 (;@2;)) ;; label = @3
  ;; CHECK-NEXT:           (call $work))
  ;; CHECK-NEXT:         (br 1 (;@1;)))
  ;; CHECK-NEXT:       (local.set 0)
  ;; CHECK-NEXT:       (call $log)
  ;; CHECK-NEXT:       (throw_ref
  ;; CHECK-NEXT:         (local.get 0)))
  ;; CHECK-NEXT:     (block (type 6) (result i32 exnref) ;; label = @1
  ;; CHECK-NEXT:       (try_table (catch_ref $one 0 (;@1;)) ;; label = @2
  ;; CHECK-NEXT:         (call $work))
  ;; CHECK-NEXT:       (return))
  ;; CHECK-NEXT:     (if ;; label = @1
  ;; CHECK-NEXT:       (local.set 0)
  ;; CHECK-NEXT:       (then
  ;; CHECK-NEXT:         (throw_ref
  ;; CHECK-NEXT:           (local.get 0))))
  ;; CHECK-NEXT:   )
  (func $shared
    try call $work catch $two call $log rethrow 0 end
    try call $work catch $one if rethrow 1 end end)
  ;; CHECK-NEXT:   (func $empty-handler (;5;) (type 0)
  ;; CHECK-NEXT:     (try_table (catch_all 0) ;; label = @1
  ;; CHECK-NEXT:       (call $work))
  ;; CHECK-NEXT:   )
  (func $empty-handler
    try call $work catch_all end)
  ;; CHECK-NEXT:   (func $delegate-to-caller (;6;) (type 0)
  ;; CHECK-NEXT:     (throw_ref
  ;; CHECK-NEXT:       (block (result exnref) ;; label = @1
  ;; CHECK-NEXT:         (block ;; label = @2
  ;; CHECK-NEXT:           (block ;; label = @3
  ;; CHECK-NEXT:             (try_table (catch_all 0 (;@3;)) ;; label = @4
  ;; CHECK-NEXT:               (try_table (catch_all_ref 3 (;@1;)) ;; label = @5
  ;; CHECK-NEXT:                 (call $work))
  ;; CHECK-NEXT:               (try_table (catch_all_ref 3 (;@1;)) ;; label = @5
  ;; CHECK-NEXT:                 (call $work)))
  ;; CHECK-NEXT:             (br 1 (;@2;)))
  ;; CHECK-NEXT:           (call $work))
  ;; CHECK-NEXT:         (return)))
  ;; CHECK-NEXT:   )
  (func $delegate-to-caller
    try
      try call $work delegate 1
      try call $work delegate 1
    catch_all call $work end)
  ;; CHECK-NEXT:   (func $delegate-that-skips-nothing (;7;) (type 0)
  ;; CHECK-NEXT:     (call $work)
  ;; CHECK-NEXT:   )
  (func $delegate-that-skips-nothing
    try call $work delegate 0)
  ;; CHECK-NEXT:   (func $delegate-to-catch-all (;8;) (type 0)
  ;; CHECK-NEXT:     (block ;; label = @1
  ;; CHECK-NEXT:       (try_table (catch_all 0 (;@1;)) ;; label = @2
  ;; CHECK-NEXT:         (drop
  ;; CHECK-NEXT:           (block (result i32) ;; label = @3
  ;; CHECK-NEXT:             (try_table (catch $one 0 (;@3;)) ;; label = @4
  ;; CHECK-NEXT:               (try_table (catch_all 3 (;@1;)) ;; label = @5
  ;; CHECK-NEXT:                 (call $work)))
  ;; CHECK-NEXT:             (br 1 (;@2;)))))
  ;; CHECK-NEXT:       (return))
  ;; CHECK-NEXT:     (call $work)
  ;; CHECK-NEXT:   )
  ;; CHECK-NEXT: )
  (func $delegate-to-catch-all
    try
      try try call $work delegate 1 catch $one drop end
    catch_all call $work end))
