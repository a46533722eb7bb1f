;; dart2wasm writes names out of order. `print` shows them all, also those of later subsections.
;; RUN: wasm-hone parse -g %s -o %t.wasm
;; RUN: wasm-hone print %t.wasm | filecheck %s
;; RUN: wasm-hone %t.wasm --flat -o - | filecheck %s

;; CHECK-DAG: (global $g
;; CHECK-DAG: (func $a {{.*}}(param $x i32) (param $y i32)
;; CHECK-DAG: (func $b
(module
  (global i32 (i32.const 0))
  (func (param i32 i32))
  (func)
  (@custom "name"
    "\01\07\02" "\01\01b" "\00\01a"
    "\07\04\01" "\00\01g"
    "\02\09\01\00\02" "\01\01y" "\00\01x"))
