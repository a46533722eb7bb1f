;; A loop that never ends stays, whatever follows it.
;; RUN: wasm-hone wast "--opt=--vacuum --thread-jumps --remove-unused-brs" --fuel=1000 %s
;; RUN: wasm-hone wast --opt=-Oz --fuel=1000 %s
;; RUN: wasm-hone wast --opt=-O3 --fuel=1000 %s

(module
  (func (export "spin") (loop $again (br $again)) (unreachable))
  (func (export "spin-while") (param $c i32) (drop (loop $again (result i32) (br_if $again (local.get $c)) (i32.const 0)))))
(assert_exhaustion (invoke "spin") "fuel")
(assert_exhaustion (invoke "spin-while" (i32.const 1)) "fuel")
