;; Debug data that cannot be used is dropped with its cause, and the module is still written.
;; RUN: foreach %s wasm-hone -O2 -g -o %t.wasm -osm %t.map 2>&1 | filecheck %s

;; CHECK: warning: the DWARF cannot be used and was dropped: {{.*}}end of input
(module (func (export "f")) (@custom ".debug_info" "\40\00\00\00\04\00"))

;; CHECK: warning: the DWARF cannot be used and was dropped: version 2 is not supported
(module (func (export "f")) (@custom ".debug_info" "\07\00\00\00\02\00\00\00\00\00\04"))

;; CHECK: warning: the DWARF cannot be used and was dropped: an entry refers to offset 0xc of .debug_info
(module
  (func (export "f"))
  (@custom ".debug_abbrev" "\01\11\00\49\13\00\00\00")
  (@custom ".debug_info" "\0c\00\00\00\04\00\00\00\00\00\04" "\01\0c\00\00\00"))

;; CHECK: warning: comments that are not {{.*}} give no location; the first is on line 19
(module
  (func (export "f")
    ;;@ a.c:seven
    unreachable))
