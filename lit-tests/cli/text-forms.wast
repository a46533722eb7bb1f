;; scripts/refresh-checks wrote the CHECK lines.
;; RUN: foreach %s wasm-hone -S -o - | filecheck %s
;; RUN: foreach %s wasm-hone --flat -S -o - | filecheck %s --check-prefix=FLAT

;; CHECK:      (module
;; CHECK-NEXT:   (type (;0;) (func (param i32) (result i32)))
;; CHECK-NEXT:   (type (;1;) (func))
;; CHECK-NEXT:   (memory (;0;) 1)
;; CHECK-NEXT:   (export "add" (func $add))
;; FLAT:      (module
;; FLAT-NEXT:   (type (;0;) (func (param i32) (result i32)))
;; FLAT-NEXT:   (type (;1;) (func))
;; FLAT-NEXT:   (memory (;0;) 1)
;; FLAT-NEXT:   (export "add" (func $add))
(module
  (memory 1)
  (data (i32.const 0) "{{[[")
  ;; CHECK-NEXT:   (func $add (;0;) (type 0) (param $a i32) (result i32)
  ;; CHECK-NEXT:     (i32.add
  ;; CHECK-NEXT:       (local.get $a)
  ;; CHECK-NEXT:       (i32.const 1))
  ;; CHECK-NEXT:   )
  ;; FLAT-NEXT:   (func $add (;0;) (type 0) (param $a i32) (result i32)
  ;; FLAT-NEXT:     local.get $a
  ;; FLAT-NEXT:     i32.const 1
  ;; FLAT-NEXT:     i32.add
  ;; FLAT-NEXT:   )
  (func $add (export "add") (param $a i32) (result i32)
    (i32.add (local.get $a) (i32.const 1)))
  ;; CHECK-NEXT:   (func $empty (;1;) (type 1))
  ;; CHECK-NEXT{LITERAL}:   (data (;0;) (i32.const 0) "{{[[")
  ;; CHECK-NEXT: )
  ;; FLAT-NEXT:   (func $empty (;1;) (type 1))
  ;; FLAT-NEXT{LITERAL}:   (data (;0;) (i32.const 0) "{{[[")
  ;; FLAT-NEXT: )
  (func $empty))

;; CHECK-NEXT: (module
;; CHECK-NEXT:   (type (;0;) (func))
;; FLAT-NEXT: (module
;; FLAT-NEXT:   (type (;0;) (func))
(module
  ;; CHECK-NEXT:   (func $add (;0;) (type 0))
  ;; CHECK-NEXT: )
  ;; FLAT-NEXT:   (func $add (;0;) (type 0))
  ;; FLAT-NEXT: )
  (func $add))
