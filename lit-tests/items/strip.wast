;; RUN: wasm-hone %s --strip-debug --strip-producers --strip-target-features -g -S -o - | filecheck %s
;; RUN: wasm-hone %s --strip-dwarf -g -S -o - | filecheck %s --check-prefix=DWARF

;; CHECK-NOT: {{\$|producers|target_features}}
;; CHECK:     "mine"
;; CHECK-NOT: {{\$|producers|target_features}}
;; DWARF:     (func $named
;; DWARF:     target_features
(module $named
  (global $named i32 (i32.const 0))
  (func $named (param $named i32))
  (@producers (language "C" "11"))
  (@custom "target_features" "\00")
  (@custom "mine" "kept"))
