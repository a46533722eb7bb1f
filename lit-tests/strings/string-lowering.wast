;; RUN: wasm-hone %s --string-lowering -g -o - | wasm-hone --disable-strings --flat -o - | filecheck %s --check-prefixes=CHECK,SECTION
;; RUN: wasm-hone %s --string-lowering-magic-imports --flat -o - | filecheck %s --check-prefixes=CHECK,MAGIC
;; RUN: not wasm-hone %s --string-lowering-magic-imports-assert 2>&1 | filecheck %s --check-prefix=ASSERT

;; ASSERT: "\ud800" has a lone surrogate

;; SECTION-DAG: (import "string.const" "0" (global {{.*}} (ref extern)))
;; SECTION-DAG: (import "string.const" "1" (global {{.*}} (ref extern)))
;; MAGIC-DAG: (import "'" "\u{e9}" (global {{.*}} (ref extern)))
;; MAGIC-DAG: (import "string.const" "0" (global {{.*}} (ref extern)))
;; CHECK-DAG: (import "wasm:js-string" "concat" (func $concat {{.*}}(param externref externref) (result (ref extern))))
;; CHECK-DAG: (import "wasm:js-string" "fromCharCodeArray" {{.*}}(param (ref null $units) i32 i32)
(module
  (rec (type $units (array (mut i16))) (type $other (struct (field (ref $units)))))
  (type $of-string (struct (field stringref)))
  (type $of-extern (struct (field externref)))

  ;; CHECK-LABEL: (func $operators {{.*}}(result externref)
  ;; CHECK: call $fromCharCodeArray
  ;; CHECK-NEXT: global.get
  ;; CHECK-NEXT: call $concat
  (func $operators (param (ref $other)) (result stringref)
    (string.concat
      (string.new_wtf16_array (struct.get $other 0 (local.get 0)) (i32.const 0) (i32.const 1))
      (string.const "é")))

  ;; Types that casts can tell apart stay apart.
  ;; CHECK-LABEL: (func $distinct
  ;; CHECK: struct.new $of-string
  ;; CHECK-NEXT: ref.test (ref $of-extern)
  (func $distinct (result i32)
    (ref.test (ref $of-extern) (struct.new $of-string (string.const "\ed\a0\80"))))

  ;; CHECK-LABEL: (func $cast
  ;; CHECK: call $test
  ;; CHECK: unreachable
  (func $cast (param externref) (result (ref string))
    (ref.cast (ref string) (local.get 0)))

  ;; CHECK-LABEL: (func $null
  ;; CHECK-NEXT: ref.null noextern
  (func $null (result stringref) (ref.null string)))

;; SECTION: (@custom "string.consts" {{.*}}"[\22\5cu00e9\22,\22\5cud800\22]")
;; MAGIC: (@custom "string.consts" {{.*}}"[\22\5cud800\22]")
