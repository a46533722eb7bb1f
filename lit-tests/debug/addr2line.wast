;; RUN: wasm-hone %S/inputs/divide.wat --generate-dwarf -O2 -o %t.wasm
;; RUN: wasm-hone addr2line %t.wasm 0x24 @24 36 | filecheck %s --check-prefix=FORMS
;; FORMS:      0x24: wasm-function[0] at {{.*}}divide.wat:3:6
;; FORMS-NEXT: @24: wasm-function[0] at {{.*}}divide.wat:3:6
;; FORMS-NEXT: 36: wasm-function[0] at {{.*}}divide.wat:3:6
;; RUN: wasm-hone addr2line %t.wasm --code-section-relative 7 | filecheck %s --check-prefix=RELATIVE
;; RELATIVE: divide.wat:3:6

;; RUN: cat %S/inputs/trace.txt | wasm-hone addr2line %t.wasm | filecheck %s --check-prefix=TRACE
;; TRACE:      wasm-function[0]:0x24
;; TRACE-NEXT: divide.wat:3:6
;; TRACE-NEXT: at main
;; TRACE-NEXT: error while executing
;; TRACE-NEXT: 0x24 - <unknown>
;; TRACE-NEXT: divide.wat:3:6
;; TRACE-NEXT: 0x20: {{.*}}divide.wat:3:17

;; RUN: wasm-hone %t.wasm -O2 --split-debug side.wasm -o main.wasm
;; RUN: wasm-hone addr2line main.wasm 0x24 | filecheck %s --check-prefix=RELATIVE
;; RUN: wasm-hone main.wasm -o again.wasm 2>&1 | filecheck %s --check-prefix=ONLY-LINK
;; ONLY-LINK: would be stale: external_debug_info{{$}}

;; RUN: not wasm-hone addr2line %t.wasm 3 2>&1 | filecheck %s --check-prefix=OUTSIDE
;; OUTSIDE: 3 is not in a function
;; RUN: not wasm-hone addr2line %t.wasm 0xg 2>&1 | filecheck %s --check-prefix=WORD
;; WORD: `0xg` is not an address

;; With names alone, the function is still told, and the DWARF of other code is not believed.
;; RUN: wasm-hone %s -g -o names.wasm
;; RUN: wasm-hone addr2line names.wasm --code-section-relative 3 7 11 --debug-file side.wasm 2>&1 \
;; RUN:   | filecheck %s --check-prefix=NAMES
;; NAMES:      cannot be used: it describes other code
;; NAMES-NEXT: 3: shapes::area(int){{$}}
;; NAMES-NEXT: 7: core::panicking::panic{{$}}
;; NAMES-NEXT: 11: f{{$}}
(module
  (func $_ZN6shapes4areaEi unreachable)
  (func $_ZN4core9panicking5panic17h0123456789abcdefE unreachable)
  (func $f unreachable))
