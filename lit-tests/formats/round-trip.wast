;; Folded text, flat text and binary all read back to the same module.
;; RUN: wasm-hone %s -g -o %t.0.wasm
;; RUN: wasm-hone %t.0.wasm -g -O0 -o %t.wasm
;; RUN: wasm-hone %t.0.wasm -S -o %t.folded.wat
;; RUN: wasm-hone %t.0.wasm --flat -o %t.flat.wat
;; RUN: wasm-hone %t.folded.wat --flat -o %t.1.wat
;; RUN: wasm-hone %t.flat.wat --flat -o %t.2.wat
;; RUN: wasm-hone %t.wasm --flat -o %t.3.wat
;; RUN: cmp %t.1.wat %t.2.wat
;; RUN: cmp %t.1.wat %t.3.wat
;; RUN: cat %t.folded.wat | filecheck %s

;; CHECK-DAG: (global $text (;0;) (ref string) string.const "\ed\a0\80 \22\c3\a9")
;; CHECK-DAG: (table $strings (;0;) 1 (ref string) string.const "first")
;; CHECK-DAG: (@custom "binaryen.js.called" {{.*}}"\01\02\01\00\00")
(module
  (type $body (func (param i32) (result i32)))
  (type $task (cont $body))
  (type $rest (func (result i32)))
  (type $bound (cont $rest))
  (rec (type $step (func (param (ref null $peer)))) (type $peer (cont $step)))
  (import "host" "two" (func $"two values" (result i32 i32)))
  (memory 1)
  (table $strings 1 (ref string) (string.const "first"))
  (tag $error (param i32))
  (tag $yield (param i32) (result i32))
  (tag $swap)
  (global $text (ref string) (string.const "\ed\a0\80 \"é"))

  ;; CHECK-LABEL: (func $exceptions
  ;; CHECK-NEXT: (try (result i32)
  ;; CHECK-NEXT:   (do
  ;; CHECK-NEXT:     (try (result i32)
  ;; CHECK-NEXT:       (do
  ;; CHECK-NEXT:         (i32.add
  ;; CHECK-NEXT:           (call $"two values")))
  ;; CHECK-NEXT:       (delegate 1)))
  ;; CHECK-NEXT:   (catch $error)
  ;; CHECK-NEXT:   (catch_all
  ;; CHECK-NEXT:     (rethrow 0
  (func $exceptions (result i32)
    (try (result i32)
      (do (try (result i32) (do (i32.add (call $"two values"))) (delegate 1)))
      (catch $error)
      (catch_all (rethrow 0))))

  ;; CHECK-LABEL: (func $strings
  ;; CHECK: (ref.cast stringref
  ;; CHECK: (string.const "")
  (@binaryen.js.called)
  (func $strings (param externref) (result i32)
    (string.compare (ref.cast stringref (local.get 0)) (string.const "")))

  ;; CHECK-LABEL: (func $switching
  ;; CHECK-NEXT: (resume_throw $task $error
  ;; CHECK: (resume $bound (on $yield $suspended)
  ;; CHECK-NEXT: (cont.bind $task $bound
  ;; CHECK: (cont.new $task
  (func $switching (result i32)
    (block $suspended (result i32 (ref $task))
      (return (resume $bound (on $yield $suspended)
        (cont.bind $task $bound (i32.const 1) (cont.new $task (ref.func $worker))))))
    (resume_throw $task $error))

  ;; CHECK-LABEL: (func $worker (;
  ;; CHECK-NEXT: (suspend $yield
  (func $worker (export "worker") (type $body) (suspend $yield (local.get 0)))

  ;; CHECK-LABEL: (func $peer
  ;; CHECK-NEXT: (resume $peer (on $swap switch)
  ;; CHECK-NEXT: (switch $peer $swap
  (func $peer (type $step)
    (resume $peer (on $swap switch) (switch $peer $swap (local.get 0)) (local.get 0)))

  ;; CHECK: (data (;0;) (offset i32.const 1 i32.const 2 i32.add) "x")
  (data (offset (i32.add (i32.const 1) (i32.const 2))) "x"))
