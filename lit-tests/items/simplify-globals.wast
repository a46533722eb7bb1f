;; RUN: wasm-hone %s --simplify-globals -g -S -o - | filecheck %s
;; RUN: wasm-hone %s --propagate-globals-globally -g -S -o - | filecheck %s --check-prefix=GLOBALLY

(module
  (memory 1)
  ;; CHECK:    (global $never_set {{.*}}) i32
  ;; CHECK:    (global $set_to_same {{.*}}) i32
  ;; CHECK:    (global $counter {{.*}}) i32
  ;; CHECK:    (global $once {{.*}}) i32
  ;; CHECK:    (global $live {{.*}}(mut i32)
  (global $never_set (mut i32) (i32.const 1))
  (global $set_to_same (mut i32) (i32.const 2))
  (global $counter (mut i32) (i32.const 0))
  (global $once (mut i32) (i32.const 0))
  (global $live (mut i32) (i32.const 0))
  (global $base i32 (i32.const 40))
  ;; GLOBALLY: (global $sum {{.*}}i32.const 42
  (global $sum i32 (i32.add (global.get $base) (i32.const 2)))

  ;; CHECK:     (func $write
  ;; CHECK-NOT: global.
  ;; CHECK:     global.set $live
  (func $write
    (global.set $set_to_same (i32.const 2))
    (global.set $counter (i32.add (global.get $counter) (i32.const 1)))
    (if (i32.eqz (global.get $once)) (then (global.set $once (i32.const 1))))
    (global.set $live (i32.const 1)))

  ;; CHECK:     (func $read
  ;; CHECK-DAG: i32.const 1
  ;; CHECK-DAG: i32.const 2
  ;; CHECK-DAG: i32.const 42
  ;; CHECK-DAG: global.get $live
  ;; GLOBALLY:  global.get $sum
  (func $read (result i32 i32 i32 i32)
    (global.get $never_set) (global.get $set_to_same) (global.get $sum) (global.get $live))

  ;; GLOBALLY: (data {{.*}}(i32.const 42)
  (data (global.get $sum) "a"))
