;; Other code runs during `suspend` and `resume`, and a handler is entered from the middle of a block.
;; RUN: wasm-hone %s -Oz --flat -o - | filecheck %s

(module
  (type $body (func))
  (type $task (cont $body))
  (tag $yield)
  (global $state (mut i32) (i32.const 0))

  ;; CHECK-LABEL: (func $worker (;
  ;; CHECK: global.set $state
  ;; CHECK-NEXT: suspend $yield
  ;; CHECK-NEXT: global.get $state
  (func $worker (export "worker") (result i32)
    (global.set $state (i32.const 1))
    (suspend $yield)
    (global.get $state))

  ;; CHECK-LABEL: (func $driver (;
  ;; CHECK: resume $task (on $yield
  ;; CHECK: i32.const 7
  ;; CHECK-NEXT: global.set $state
  (func $driver (export "driver") (param $task (ref $task)) (local $stage i32)
    (drop (block $suspended (result (ref $task))
      (local.set $stage (i32.const 7))
      (resume $task (on $yield $suspended) (local.get $task))
      (local.set $stage (i32.const 8))
      (return)))
    (global.set $state (local.get $stage))))
