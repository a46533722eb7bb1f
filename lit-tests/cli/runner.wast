;; The runner's own checks can fail.
;; RUN: wasm-hone %s -S -o - | filecheck %s
;; RUN: wasm-hone %s -S -o - | not filecheck %s --check-prefix=ABSENT
;; RUN: wasm-hone %s -S -o - | not filecheck %s --check-prefix=GAP
;; RUN: wasm-hone %s -S -o - | not filecheck %s --check-prefix=PRESENT
;; RUN: wasm-hone %s -S -o - | not filecheck %s --check-prefix=ORDER
;; RUN: wasm-hone %s -S -o - | not filecheck %s --check-prefix=UNUSED
;; RUN: wasm-hone %s -o %t.wasm
;; RUN: wasm-hone %s -o - \
;; RUN:   -g > %t.named
;; RUN: not cmp %t.wasm %t.named

;; CHECK:       (func $first
;; CHECK-NEXT:  (func $second
;; ABSENT:      (func $fourth
;; GAP:         (func $first
;; GAP-NEXT:    (func $third
;; PRESENT:     (func $first
;; PRESENT-NOT: (func $second
;; ORDER:       (func $second
;; ORDER:       (func $first
(module (func $first) (func $second) (func $third))
