;; RUN: wasm-hone parse %s | wasm-hone print | filecheck %s --check-prefix=FLAT
;; FLAT:      (func (;1;)
;; FLAT-NEXT: local.get 0

;; RUN: wasm-hone parse %s --debug-names -o %t.wasm
;; RUN: wasm-hone print %t.wasm --folded | wasm-hone parse --debug-names -o %t.again
;; RUN: cmp %t.wasm %t.again

;; RUN: wasm-hone print %t.wasm --folded --func negate | filecheck %s --check-prefix=ONE
;; ONE-NOT:  first
;; ONE:      {{^}}(func $negate
;; ONE-NEXT: (i32.eqz
;; ONE-NEXT: (local.get $x))
;; ONE-NEXT: {{^}})
;; ONE-NOT:  last

;; RUN: wasm-hone print %t.wasm --offsets | filecheck %s --check-prefix=OFFSETS
;; RUN: wasm-hone print %t.wasm --offsets --func 1 | filecheck %s --check-prefix=OFFSETS
;; OFFSETS: (;@000028;) {{ +}}i32.eqz

;; RUN: wasm-hone parse %s -v | filecheck %s --check-prefix=BYTES
;; BYTES:      000000: 00 61 73 6d              ; magic number
;; BYTES-NEXT: 000004: 01 00 00 00              ; version
;; BYTES-NEXT: 000008: 01                       ; type section
;; BYTES-NEXT: 000009: 09                       ; size 9
;; BYTES-NEXT: 00000a: 02                       ; count 2
;; BYTES-NEXT: 00000b: 60 00 00                 ; (type (;0;) (func))
;; BYTES:      000024: 05                       ; body size 5
;; BYTES:      000026: 20 00                    ; local.get 0
;; BYTES-NEXT: 000028: 45                       ; i32.eqz
;; BYTES-NEXT: 000029: 0b                       ; end
(module
  (func $first (nop) (nop) (nop) (nop) (nop))
  (func $negate (param $x i32) (result i32) (i32.eqz (local.get $x)))
  (func $last))
