;; RUN: foreach %s wasm-hone --memory-packing -g -S -o - | filecheck %s
;; RUN: foreach %s wasm-hone --memory-packing --zero-filled-memory -g -S -o - | filecheck %s --check-prefix=ZEROED

;; Long runs of zeros go, and neighbours are joined.
;; CHECK:      (module $own
;; CHECK:      (i32.const 1) "ab")
;; CHECK-NEXT: (i32.const 33) "cd\00ef")
(module $own
  (memory 1)
  (data (i32.const 0) "\00ab" "\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00" "cd")
  (data (i32.const 36) "ef\00"))

;; CHECK:  (module $imported
;; CHECK:  "a\00\00")
;; ZEROED: (module $imported
;; ZEROED: "a")
(module $imported
  (import "env" "memory" (memory 1))
  (data (i32.const 0) "a\00\00"))

;; CHECK:         (module $passive
;; CHECK-COUNT-2: memory.init
;; CHECK:         memory.fill
;; CHECK-COUNT-2: data.drop
;; CHECK:         "a")
;; CHECK-NEXT:    "b")
(module $passive
  (memory 1)
  (func (memory.init $d (i32.const 8) (i32.const 0) (i32.const 122)) (data.drop $d))
  (data $d "a"
    "\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00"
    "\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00"
    "\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00"
    "\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00\00" "b"))
