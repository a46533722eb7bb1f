;; RUN: wasm-hone %S/inputs/divide.wat -o %t.wasm

;; A byte-order mark is accepted, and the root, names and contents are kept.
;; RUN: wasm-hone %t.wasm -O2 -ism %S/inputs/marked.map -osm out.map -osu https://example.com/out.map -o out.wasm
;; RUN: cat out.map | filecheck %s --check-prefix=MAP
;; MAP-DAG: "sources":["a.c"]
;; MAP-DAG: "sourceRoot":"src"
;; MAP-DAG: "sourcesContent":["int f;"]
;; MAP-DAG: "names":["quotient"]

;; The link is followed to the file beside the module.
;; RUN: wasm-hone addr2line out.wasm 0x24 | filecheck %s --check-prefix=LINKED
;; LINKED: 0x24: quotient at src/a.c:2:3

;; RUN: wasm-hone %t.wasm -ism %S/inputs/index.map --flat -o - | filecheck %s --check-prefix=INDEX
;; INDEX:      ;;@ a.c:1:0
;; INDEX-NEXT: i32.const 1
;; INDEX:      ;;@ b.c:5:2
;; INDEX-NEXT: i32.div_u

;; The second mapping has a source that is not listed, and the third such a name.
;; RUN: wasm-hone %t.wasm -ism %S/inputs/unlisted.map --flat -o - 2>&1 | filecheck %s --check-prefix=UNLISTED
;; UNLISTED:      warning: the source map refers to sources or names that it does not list; 2 of its mappings
;; UNLISTED:      ;;@ a.c:1:0
;; UNLISTED-NEXT: i32.const 1
;; UNLISTED-NEXT: ;;@{{$}}
;; UNLISTED-NEXT: local.get 0
;; UNLISTED-NEXT: ;;@ a.c:5:2{{$}}
;; UNLISTED-NEXT: i32.div_u

;; RUN: wasm-hone %t.wasm -ism %S/inputs/damaged.map -osm out.map -o damaged.wasm 2>&1 | filecheck %s --check-prefix=DAMAGED
;; RUN: cmp %t.wasm damaged.wasm
;; DAMAGED: warning: the source map cannot be used and was dropped: {{.*}}segment

;; RUN: not wasm-hone %t.wasm -ism missing.map 2>&1 | filecheck %s --check-prefix=MISSING
;; MISSING: cannot read missing.map

;; RUN: not wasm-hone %t.wasm -osm same -o same 2>&1 | filecheck %s --check-prefix=SAME
;; SAME: two outputs would be written to `same`
