;; RUN: wasm-hone %s --inlining -S -o - | filecheck %s --check-prefixes=ALL,PLAIN
;; RUN: wasm-hone %s --inlining -ocimfs 3 -S -o - | filecheck %s --check-prefixes=ALL,KEPT
;; RUN: wasm-hone %s --inlining -imcbs 10 -S -o - | filecheck %s --check-prefixes=ALL,KEPT
;; RUN: wasm-hone %s '--no-inline=*<once>*' --inlining -S -o - | filecheck %s --check-prefixes=ALL,KEPT
;; RUN: wasm-hone %s '--no-full-inline=a*' --inlining -S -o - | filecheck %s --check-prefixes=ALL,KEPT
;; RUN: wasm-hone %s '--no-partial-inline=*' --inlining -S -o - | filecheck %s --check-prefixes=ALL,PLAIN
;; RUN: wasm-hone %s --inlining -ol 3 -S -o - | filecheck %s --check-prefixes=ALL,SPEED
;; RUN: wasm-hone %s --inlining -ol 3 -fimfs 2 -S -o - | filecheck %s --check-prefixes=ALL,PLAIN
;; RUN: wasm-hone %s --inlining -ol 3 -ifwl -S -o - | filecheck %s --check-prefixes=ALL,NONE
;; RUN: wasm-hone %s --inlining -aimfs 20 -S -o - | filecheck %s --check-prefixes=ALL,NONE
;; RUN: not wasm-hone %s --no-inline -o %t 2>&1 | filecheck %s --check-prefix=ERROR

;; ERROR: --no-inline: needs a pattern

(module
  (global $g (mut i32) (i32.const 0))
  (func $a<once>b (global.set $g (i32.add (global.get $g) (i32.const 1))))
  (func $leaf (global.set $g (i32.add (i32.mul (global.get $g) (i32.const 100000)) (i32.const 200000))))
  (func $loop
    (loop $again (global.set $g (i32.sub (global.get $g) (i32.const 100000))) (br_if $again (global.get $g))))
  ;; ALL:        (func $root (;
  ;; KEPT-NEXT:  (call $a<once>b)
  ;; PLAIN-NEXT: (global.set $g
  ;; PLAIN:      (call $leaf)
  ;; PLAIN:      (call $loop)
  ;; SPEED-NOT:  (call $leaf)
  ;; SPEED:      (call $loop)
  ;; NONE-NOT:   (call
  (func $root (export "root")
    (call $a<once>b)
    (call $leaf) (call $leaf) (call $leaf)
    (call $loop) (call $loop) (call $loop)))
