;; RUN: wasm-hone size %S/inputs/shop.wat | filecheck %s --check-prefix=SECTIONS
;; SECTIONS: 51 {{.*}}%  code
;; SECTIONS: 8 {{.*}}%  [header]
;; SECTIONS: 100.0%  total

;; RUN: wasm-hone size %S/inputs/shop.wat --by=crates --format=csv | filecheck %s --check-prefix=CRATES
;; CRATES: 24,{{.*}},"shop"
;; CRATES: 13,{{.*}},"[no crate]"
;; CRATES: 6,{{.*}},"core"
;; CRATES: 5,{{.*}},"tax"

;; Two exports reach $core::shared, so neither retains it. Only $other uses the table.
;; RUN: wasm-hone size %S/inputs/shop.wat --retained --format=csv | filecheck %s --check-prefix=RETAINED
;; RETAINED: 22,8,1,true,"shop::checkout"
;; RETAINED: 17,10,5,true,"other"
;; RETAINED: 14,9,2,true,"shop::total"
;; RETAINED: 6,6,4,true,"core::shared"
;; RETAINED: 3,3,7,false,"dead"

;; RUN: wasm-hone size %S/inputs/shop.wat --why tax::rate | filecheck %s --check-prefix=CALLS
;; CALLS:      export                  checkout
;; CALLS-NEXT: function      1      8  shop::checkout
;; CALLS-NEXT: function      2      9  shop::total
;; CALLS-NEXT: function      3      5  tax::rate

;; RUN: wasm-hone size %S/inputs/shop.wat --why log | filecheck %s --check-prefix=TABLE
;; TABLE:      export                  other
;; TABLE-NEXT: function      5     10  other
;; TABLE-NEXT: table         0
;; TABLE-NEXT: element       0
;; TABLE-NEXT: function      6      7  shop::hook
;; TABLE-NEXT: function      0         log

;; RUN: wasm-hone size %S/inputs/shop.wat --why dead | filecheck %s --check-prefix=DEAD
;; DEAD:      nothing
;; DEAD-NEXT: function      7      3  dead

;; RUN: wasm-hone size %s --by=functions --diff %S/inputs/shop.wat | filecheck %s --check-prefix=DIFF
;; DIFF:     -10   10      0  other
;; DIFF:     +2    3      5  dead
;; DIFF-NOT: tax::rate
;; DIFF:     more]

;; RUN: not wasm-hone size %s --by=compileunits 2>&1 | filecheck %s --check-prefix=DWARF
;; DWARF: the module has no DWARF

;; RUN: not wasm-hone size --html %t.wasm 2>&1 | filecheck %s --check-prefix=PAGE
;; PAGE: give `size FILE --html PAGE`
(module
  (func $_ZN3tax4rate17hfedcba9876543210E (result i32) (i32.const 21))
  (func $dead (nop) (nop)))
