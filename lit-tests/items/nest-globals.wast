;; RUN: wasm-hone %s --nest-globals -g -S -o - | filecheck %s

(module
  (type $box (struct (field anyref)))
  ;; CHECK-NOT: $once
  ;; CHECK:     (global $twice
  ;; CHECK:     (global $outer {{.*}}struct.new_default
  (global $once (ref $box) (struct.new_default $box))
  (global $twice (ref $box) (struct.new_default $box))
  (global $outer (ref $box) (struct.new $box (global.get $once)))
  ;; A second copy would be another object.
  ;; CHECK:     (global $other {{.*}}global.get $twice
  (global $other (ref $box) (struct.new $box (global.get $twice)))
  (func (result anyref) (global.get $twice)))
