;; `;;@` comments follow their instructions through inlining, into text and through a source map.
;; RUN: wasm-hone %s -O3 --flat -o - | filecheck %s
;; RUN: wasm-hone %s -g -osm %t.map -o %t.wasm
;; RUN: wasm-hone %t.wasm -ism %t.map -O3 --flat -o - | filecheck %s

;; Folded text gives the same locations when it is read back.
;; RUN: wasm-hone %s -O3 -S -o %t.wat
;; RUN: wasm-hone %t.wat --flat -o - | filecheck %s
(module
  (import "env" "log" (func $log (param i32)))
  ;; CHECK:      ;;@ main.c:1:0
  ;; CHECK-NEXT: (func $main
  ;; CHECK-NEXT: ;;@ main.c:2:9
  ;; CHECK-NEXT: i32.const 100
  ;; CHECK-NEXT: local.get
  ;; CHECK-NEXT: ;;@ C:\lib\divide.h:7:12:math::divide
  ;; CHECK-NEXT: i32.div_u
  ;; CHECK-NEXT: ;;@ main.c:3:2
  ;; CHECK-NEXT: call $log
  ;; CHECK-NEXT: ;;@{{$}}
  ;; CHECK-NEXT: unreachable
  ;;@ main.c:1:0
  (func $main (export "main") (param $x i32)
    ;;@ main.c:3:2
    (call $log
      ;;@ main.c:2:9
      (call $divide (i32.const 100) (local.get $x)))
    ;;@
    (unreachable))

  (func $divide (param i32 i32) (result i32)
    ;;@ C:\lib\divide.h:7:12:math::divide
    (i32.div_u
      ;;@ main.c:2:9
      (local.get 0) (local.get 1)))

  ;; A location ends with its function.
  ;; CHECK-NOT: ;;@
  (func $plain (export "plain") (call $log (i32.const 1))))
