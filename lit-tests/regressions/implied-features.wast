;; What a module needs is inferred even where no type or operator of the feature stands in it.
;; RUN: foreach %s wasm-hone -S -o - | filecheck %s

(module
  ;; CHECK: ref.null exn
  (func (drop (ref.null exn))))

(module
  (type $bytes (array (mut i8)))
  (memory 1)
  (data $active (i32.const 0) "")
  ;; CHECK: array.new_data
  (func (result anyref) (array.new_data $bytes $active (i32.const 0) (i32.const 0))))

(module
  ;; CHECK: ref.null none
  (func (drop (ref.null any))))

(module
  ;; CHECK: (local eqref)
  (func (result i32) (local eqref) (ref.is_null (local.get 0))))
