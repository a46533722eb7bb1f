;; Names stay text in every format.
;; RUN: wasm-hone inspect exports %s | filecheck %s --check-prefix=TABLE
;; RUN: wasm-hone inspect exports %s --format=csv | filecheck %s --check-prefix=CSV
;; RUN: wasm-hone inspect exports %s --format=json | filecheck %s --check-prefix=JSON
;; RUN: wasm-hone size %s --html | filecheck %s --check-prefix=HTML
;; RUN: not wasm-hone validate %S/inputs/twice.wat 2>&1 | filecheck %s --check-prefix=ERROR
;; RUN: not wasm-hone %S/inputs/twice.wat 2>&1 | filecheck %s --check-prefix=ERROR
;; RUN: not wasm-hone run %S/inputs/twice.wat 2>&1 | filecheck %s --check-prefix=ERROR
(module
  (func (export "=1+2"))
  (func (export "a\",b"))
  (func (export "\1b[2J\n\u{9b}\u{202e}"))
  (func (export "</script><b>")))

;; TABLE: \u{1b}[2J\n\u{9b}\u{202e}

;; CSV:      "function",0,"'=1+2","(func)"
;; CSV-NEXT: "function",1,"a"",b","(func)"
;; CSV-NEXT: "function",2,"\u{1b}[2J
;; CSV-NEXT: \u{9b}\u{202e}","(func)"

;; JSON:      "name":"=1+2"
;; JSON-NEXT: "name":"a\",b"
;; JSON-NEXT: "name":"\u001b[2J\n\u009b\u202e"

;; HTML: "\u003c/script>\u003cb>"

;; ERROR: duplicate export name `\u{1b}[2J`
