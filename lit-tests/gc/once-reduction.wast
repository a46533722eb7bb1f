;; scripts/refresh-checks wrote the CHECK lines.
;; RUN: wasm-hone %s --once-reduction -S -o - | filecheck %s
;; CHECK:      (module
;; CHECK-NEXT:   (type (;0;) (func))
;; CHECK-NEXT:   (type $object (;1;) (struct))
;; CHECK-NEXT:   (type (;2;) (func (result (ref null $object))))
;; CHECK-NEXT:   (type (;3;) (func (param i32)))
;; CHECK-NEXT:   (type (;4;) (func (result i32)))
;; CHECK-NEXT:   (import "env" "work" (func $work (;0;) (type 0)))
;; CHECK-NEXT:   (global $done (;0;) (mut i32) (i32.const 0))
;; CHECK-NEXT:   (global $resettable (;1;) (mut i32) (i32.const 0))
;; CHECK-NEXT:   (global $instance (;2;) (mut (ref null $object)) (ref.null none))
(module
  (type $object (struct))
  (import "env" "work" (func $work))
  (global $done (mut i32) (i32.const 0))
  (global $resettable (mut i32) (i32.const 0))
  (global $instance (mut (ref null $object)) (ref.null none))
  ;; CHECK-NEXT:   (func $init (;1;) (type 0)
  ;; CHECK-NEXT:     (if ;; label = @1
  ;; CHECK-NEXT:       (global.get $done)
  ;; CHECK-NEXT:       (then
  ;; CHECK-NEXT:         (return)))
  ;; CHECK-NEXT:     (global.set $done
  ;; CHECK-NEXT:       (i32.const 1))
  ;; CHECK-NEXT:     (call $work)
  ;; CHECK-NEXT:   )
  (func $init (if (global.get $done) (then (return))) (global.set $done (i32.const 1)) (call $work))
  ;; CHECK-NEXT:   (func $again (;2;) (type 0)
  ;; CHECK-NEXT:     (if ;; label = @1
  ;; CHECK-NEXT:       (global.get $resettable)
  ;; CHECK-NEXT:       (then
  ;; CHECK-NEXT:         (return)))
  ;; CHECK-NEXT:     (global.set $resettable
  ;; CHECK-NEXT:       (i32.const 1))
  ;; CHECK-NEXT:     (call $work)
  ;; CHECK-NEXT:   )
  (func $again (if (global.get $resettable) (then (return))) (global.set $resettable (i32.const 1)) (call $work))
  ;; CHECK-NEXT:   (func $reset (;3;) (type 0)
  ;; CHECK-NEXT:     (global.set $resettable
  ;; CHECK-NEXT:       (i32.const 0))
  ;; CHECK-NEXT:   )
  (func $reset (global.set $resettable (i32.const 0)))
  ;; CHECK-NEXT:   (func $get (;4;) (type 2) (result (ref null $object))
  ;; CHECK-NEXT:     (if ;; label = @1
  ;; CHECK-NEXT:       (ref.is_null
  ;; CHECK-NEXT:         (global.get $instance))
  ;; CHECK-NEXT:       (then
  ;; CHECK-NEXT:         (call $init)
  ;; CHECK-NEXT:         (global.set $instance
  ;; CHECK-NEXT:           (struct.new $object))))
  ;; CHECK-NEXT:     (global.get $instance)
  ;; CHECK-NEXT:   )
  (func $get (result (ref null $object))
    (if (ref.is_null (global.get $instance)) (then (call $init) (global.set $instance (struct.new $object))))
    (global.get $instance))
  ;; CHECK-NEXT:   (func $twice (;5;) (type 0)
  ;; CHECK-NEXT:     (call $init)
  ;; CHECK-NEXT:     (call $again)
  ;; CHECK-NEXT:     (call $again)
  ;; CHECK-NEXT:   )
  (func $twice (call $init) (call $init) (call $again) (call $again))
  ;; CHECK-NEXT:   (func $only_on_one_path (;6;) (type 3) (param $c i32)
  ;; CHECK-NEXT:     (if ;; label = @1
  ;; CHECK-NEXT:       (local.get $c)
  ;; CHECK-NEXT:       (then
  ;; CHECK-NEXT:         (call $init)))
  ;; CHECK-NEXT:     (call $init)
  ;; CHECK-NEXT:   )
  (func $only_on_one_path (param $c i32) (if (local.get $c) (then (call $init))) (call $init))
  ;; CHECK-NEXT:   (func $singleton (;7;) (type 4) (result i32)
  ;; CHECK-NEXT:     (ref.eq
  ;; CHECK-NEXT:       (call $get)
  ;; CHECK-NEXT:       (global.get $instance))
  ;; CHECK-NEXT:   )
  ;; CHECK-NEXT: )
  (func $singleton (result i32) (ref.eq (call $get) (call $get))))
