;; Offsets are those of the binary, also in code that is printed by way of a stand-in or folded afterwards.

;; RUN: wasm-hone parse %s -o %t.wasm
;; RUN: wasm-hone print %t.wasm --offsets --folded | filecheck %s
;; RUN: wasm-hone print %t.wasm --offsets --folded --func 0 | filecheck %s
;; CHECK:      (;@00001e;) {{ +}}(try
;; CHECK-NEXT: (do
;; CHECK-NEXT: (;@000020;) {{ +}}(string.const "a"))

(module
  (func (result stringref)
    (try (result stringref) (do (string.const "a")) (catch_all (unreachable)))))
