;; RUN: wasm-hone inspect sections %s | filecheck %s --check-prefix=SECTIONS
;; SECTIONS:      id  kind      offset  size  name
;; SECTIONS-NEXT: 1  type         0x8    16  type
;; SECTIONS-NEXT: 2  import      0x18
;; SECTIONS:      0  custom {{.*}} 10  note

;; The struct is type 2, although types 0 and 1 are equal.
;; RUN: cat %s | wasm-hone inspect imports | filecheck %s --check-prefix=IMPORTS
;; IMPORTS:      global        0  env     origin  (mut (ref null 2))
;; IMPORTS-NEXT: function      0  env     tick    (func)
;; IMPORTS-NEXT: memory        0  env     heap    i64 1 4 shared
;; IMPORTS-NEXT: tag           0  env     stop    (func)

;; RUN: wasm-hone inspect exports %s --format=json | filecheck %s --check-prefix=EXPORTS
;; EXPORTS:      {"rows": [
;; EXPORTS-NEXT: {"kind":"table","index":0,"name":"table","type":"2 funcref"},
;; EXPORTS-NEXT: {"kind":"function","index":2,"name":"narrow","type":"(func (param i32) (result i32))"}
;; EXPORTS-NEXT: ]}

;; RUN: wasm-hone inspect customs %s --format=csv | filecheck %s --check-prefix=CUSTOMS
;; CUSTOMS:      id,name,size
;; CUSTOMS-NEXT: 0,"note",3
;; CUSTOMS-NEXT: 1,"target_features",20

;; RUN: wasm-hone inspect features %s | filecheck %s --check-prefix=FEATURES
;; FEATURES-DAG: sign-ext                yes   yes
;; FEATURES-DAG: simd128                 no    yes
;; FEATURES-DAG: gc                      yes   no

;; RUN: wasm-hone inspect func %s narrow | filecheck %s --check-prefix=FUNC
;; FUNC:      00     (func $inner
;; FUNC-NEXT: 20 00    local.get 0
;; FUNC-NEXT: c0       i32.extend8_s
;; FUNC-NEXT: 0b     )

;; RUN: not wasm-hone inspect func %s 0 2>&1 | filecheck %s --check-prefix=IMPORTED
;; IMPORTED: "0" is imported, so it has no code
;; RUN: not wasm-hone inspect func %s absent 2>&1 | filecheck %s --check-prefix=ABSENT
;; ABSENT: there is no function "absent"
(module
  (type (func))
  (type (func))
  (type (struct))
  (import "env" "origin" (global (mut (ref null 2))))
  (import "env" "tick" (func (type 1)))
  (import "env" "heap" (memory i64 1 4 shared))
  (import "env" "stop" (tag))
  (table (export "table") 2 funcref)
  (func (nop) (nop) (nop))
  (func $inner (export "narrow") (param i32) (result i32) (i32.extend8_s (local.get 0)))
  (@custom "note" "abc")
  (@custom "target_features" "\02+\08sign-ext+\07simd128"))
