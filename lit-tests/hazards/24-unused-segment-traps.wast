;; A segment that is out of bounds traps even if nothing uses it, or it holds only zeros.
;; RUN: wasm-hone wast --opt="--memory-packing --remove-unused-module-elements" %s

(assert_trap (module (memory 1) (data (i32.const 65535) "\00\00")) "out of bounds memory access")
(assert_trap (module (memory 1) (data (i32.const -1) "")) "out of bounds memory access")
(assert_trap (module (table 1 funcref) (func $f) (elem (i32.const 1) $f)) "out of bounds table access")
