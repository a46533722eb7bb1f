;; Strings and legacy `try` are parsed and printed by way of stand-ins, whose offsets differ.
;; RUN: wasm-hone %s -S -o - | filecheck %s
(module
  (import "env" "log" (func $log (param stringref)))
  (func (export "f")
    (try
      (do
        ;; CHECK:      ;;@ a.kt:1:1
        ;; CHECK-NEXT: (call $log
        ;; CHECK-NEXT: ;;@ a.kt:2:2
        ;; CHECK-NEXT: (string.const "first")
        ;;@ a.kt:1:1
        (call $log
          ;;@ a.kt:2:2
          (string.const "first")))
      (catch_all
        ;; CHECK:      ;;@ a.kt:3:3
        ;; CHECK-NEXT: (call $log
        ;; CHECK-NEXT: ;;@ a.kt:4:4
        ;; CHECK-NEXT: (string.const "second")
        ;;@ a.kt:3:3
        (call $log
          ;;@ a.kt:4:4
          (string.const "second"))))))
