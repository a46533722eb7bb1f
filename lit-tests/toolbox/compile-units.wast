;; RUN: wasm-hone size %s --by=compileunits | filecheck %s
;; CHECK: {{^ *}}7 {{.*}}%  a.c
;; CHECK: {{^ *}}5 {{.*}}%  b.c
;; CHECK: {{^ *}}3 {{.*}}%  [no compile unit]
(module
  (func) (func (nop)) (func (nop) (nop)) (func)
  ;; A compile unit with a name, a start and a length.
  (@custom ".debug_abbrev" "\01\11\00" "\03\08" "\11\01" "\12\06" "\00\00\00")
  (@custom ".debug_info"
    "\14\00\00\00\04\00\00\00\00\00\04" "\01a.c\00" "\02\00\00\00" "\06\00\00\00"
    "\14\00\00\00\04\00\00\00\00\00\04" "\01b.c\00" "\09\00\00\00" "\04\00\00\00"))
