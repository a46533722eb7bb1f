;; Every kind of name survives a binary written with -g, and none survives without.
;; RUN: wasm-hone %s -g -o - | wasm-hone --flat -o - | filecheck %s
;; RUN: wasm-hone %s -o - | wasm-hone --flat -o - | filecheck %s --check-prefix=BARE

;; BARE: (module
;; BARE-NOT: $

;; CHECK: (module $whole
;; CHECK: (type $point {{.*}}(field $x i32) (field i32) (field $z i32)
;; CHECK: (table $table
;; CHECK: (memory $memory
;; CHECK: (tag $tag
;; CHECK: (global $global
;; CHECK: (elem $elem
;; CHECK: (func $"a function" {{.*}}(param $param (ref $point))
;; CHECK-NEXT: (local $local i32)
;; CHECK-NEXT: loop $label
;; CHECK: (data $data
(module $whole
  (type $point (struct (field $x i32) (field i32) (field $z i32)))
  (table $table 1 funcref)
  (memory $memory 1)
  (tag $tag)
  (global $global i32 (i32.const 0))
  (elem $elem func $"a function")
  (func $"a function" (param $param (ref $point)) (local $unused i64) (local $local i32)
    (block (loop $label (br_if $label (local.get $local)))))
  (data $data ""))
