;; RUN: wasm-hone %s --string-gathering --flat -o - | filecheck %s

;; CHECK: (table {{.*}}string.const "t")
;; CHECK-NEXT: (global $[[A:".*"]] (;0;) (ref string) string.const "a")
;; CHECK-NEXT: (global $reused (;1;) (ref string) string.const "b")
;; CHECK-NEXT: (global $early (;2;) stringref global.get $reused)
;; CHECK-NEXT: (global $varies (;3;) (mut (ref string)) global.get $[[A]])
;; CHECK: global.get $[[A]]
;; CHECK-NEXT: global.get $reused
(module
  (table 1 (ref string) (string.const "t"))
  (global $early stringref (string.const "b"))
  (global $reused (ref string) (string.const "b"))
  (global $varies (mut (ref string)) (string.const "a"))
  (func (result i32) (string.eq (string.const "a") (string.const "b"))))
