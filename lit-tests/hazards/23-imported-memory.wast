;; An imported memory may hold anything, and outlives a failed instantiation.
;; RUN: wasm-hone wast --opt="--memory-packing --remove-unused-module-elements" %s

(module $host
  (memory (export "memory") 1)
  (data (i32.const 0) "abcd")
  (func (export "get") (result i32) (i32.load (i32.const 0))))
(register "host")

(module (import "host" "memory" (memory 1)) (data (i32.const 0) "x\00"))
(assert_return (invoke $host "get") (i32.const 0x64630078))

(assert_trap
  (module (import "host" "memory" (memory 1)) (data (i32.const 2) "\00") (data (i32.const 65536) "z"))
  "out of bounds memory access")
(assert_return (invoke $host "get") (i32.const 0x64000078))
