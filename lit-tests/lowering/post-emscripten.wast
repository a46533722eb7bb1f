;; RUN: wasm-hone %s --post-emscripten -g -S -o - | filecheck %s
;; RUN: wasm-hone %s --post-emscripten -pa post-emscripten-side-module -g -S -o - | filecheck %s --check-prefix=SIDE

;; CHECK-NOT: (export "__
;; CHECK-LABEL: (func $main
;; CHECK: call $quiet
;; CHECK-COUNT-3: call $invoke
;; CHECK: (i32.const 1000) "")
;; CHECK: (i32.const 2000) "<<\00\00>>")
;; CHECK: (i32.const 3000) "")

;; SIDE: (export "__start_em_asm"
;; SIDE-NEXT: (export "__stop_em_asm"
;; SIDE-NEXT: (export "__em_js__f"
;; SIDE: (i32.const 1000) "asm")
;; SIDE: (i32.const 2000) "<<js>>")
;; SIDE: (i32.const 3000) "")
(module
  (import "env" "invoke_vi" (func $invoke (param i32 i32)))
  (import "env" "__cxa_throw" (func $throw))
  (memory 1)
  (table 4 funcref)
  (elem (i32.const 1) $quiet $loud $other_type)
  (global (export "__start_em_asm") i32 (i32.const 1000))
  (global (export "__stop_em_asm") i32 (i32.const 1003))
  (global (export "__start_em_js") i32 (i32.const 2002))
  (global (export "__stop_em_js") i32 (i32.const 2004))
  (global (export "__start_em_lib_deps") i32 (i32.const 3000))
  (global (export "__stop_em_lib_deps") i32 (i32.const 3004))
  (global (export "__em_js__f") i32 (i32.const 2002))
  (data (i32.const 1000) "asm")
  (data (i32.const 2000) "<<js>>")
  (data (i32.const 3000) "deps")
  (func $quiet (param i32))
  (func $loud (param i32) (call $helper))
  (func $helper (call $throw))
  (func $other_type)
  (func $main (export "main") (param $slot i32)
    (call $invoke (i32.const 1) (i32.const 5))
    (call $invoke (i32.const 2) (i32.const 5))
    (call $invoke (i32.const 3) (i32.const 5))
    (call $invoke (local.get $slot) (i32.const 5))))
