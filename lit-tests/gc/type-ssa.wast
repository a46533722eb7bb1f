;; scripts/refresh-checks wrote the CHECK lines.
;; RUN: wasm-hone %s --closed-world --type-ssa -S -o - | filecheck %s
;; CHECK:      (module
;; CHECK-NEXT:   (type (;0;) (func (param i32) (result anyref anyref)))
;; CHECK-NEXT:   (rec
;; CHECK-NEXT:     (type $box (;1;) (sub (struct (field i32))))
;; CHECK-NEXT:     (type $"#type2 box" (@name "box") (;2;) (sub final $box (struct (field i32))))
;; CHECK-NEXT:   )
;; CHECK-NEXT:   (export "make" (func $make))
(module
  (type $box (struct (field i32)))
  ;; CHECK-NEXT:   (func $make (;0;) (type 0) (param $v i32) (result anyref anyref)
  ;; CHECK-NEXT:     (struct.new $"#type2 box"
  ;; CHECK-NEXT:       (i32.const 1))
  ;; CHECK-NEXT:     (struct.new $box
  ;; CHECK-NEXT:       (local.get $v))
  ;; CHECK-NEXT:   )
  ;; CHECK-NEXT: )
  (func $make (export "make") (param $v i32) (result anyref anyref)
    (struct.new $box (i32.const 1))
    (struct.new $box (local.get $v))))
