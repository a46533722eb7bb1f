;; Faults in text show their line, also after a rewrite and when validation finds them.
;; RUN: foreach %s not wasm-hone 2>&1 | filecheck %s

;; CHECK: unknown operator {{.*}}column 45)
;; CHECK-NEXT: (func (try (do (nop)) (catch_all (nop))) (i32.frob)))
;; CHECK-NEXT: ^
(module
  (func (try (do (nop)) (catch_all (nop))) (i32.frob)))

;; CHECK: type mismatch: expected i32, found i64, in {{.*}}add{{.*}}column 6)
;; CHECK-NEXT: (i32.add (i32.const 1) (i64.const 2))))
(module
  (func $add (result i32)
    (i32.add (i32.const 1) (i64.const 2))))

;; CHECK: type mismatch
;; CHECK-NEXT: (global f32 (i32.const 0)))
(module
  (global i32 (i32.const 0))
  (global f32 (i32.const 0)))

;; CHECK: duplicate export name
;; CHECK-NEXT: (export "a" (func 0)))
(module
  (func (export "a"))
  (export "a" (func 0)))

;; CHECK: a folded `try` has `(do ..)`
(module
  (func (try (do) (catch_all) (catch_all))))

;; CHECK: cannot tell the type of this tuple
(module
  (func (drop (tuple.extract 2 1 (i32.const 0)))))

;; CHECK: type mismatch
;; CHECK-NEXT: (string.concat (string.const "a") (i32.const 1)))))
(module
  (func (drop
    (string.concat (string.const "a") (i32.const 1)))))

;; An `externref` is not a string.
;; CHECK: type mismatch
;; CHECK-NEXT: (func (param externref) (result stringref) (local.get 0)))
(module
  (func (param externref) (result stringref) (local.get 0)))

;; CHECK: string.new_wtf16_array needs an array of i16
(module
  (type $bytes (array (mut i8)))
  (func (param (ref $bytes)) (drop (string.new_wtf16_array (local.get 0) (i32.const 0) (i32.const 0)))))

;; CHECK: sub type must match super type
(module
  (type $a (sub (struct (field stringref))))
  (type $b (sub $a (struct (field externref)))))

;; A surrogate pair must be one code point.
;; CHECK: expected a string in WTF-8
(module
  (global stringref (string.const "\ed\a0\bd\ed\b8\80")))

;; CHECK: uses the shared-everything-threads proposal, which wasm-hone does not support
(module
  (type (shared (struct))))

;; CHECK: uses the custom-descriptors proposal, which wasm-hone does not support
(module
  (type $s (struct))
  (func (param (ref (exact $s)))))

;; CHECK: uses the memory-control proposal, which wasm-hone does not support
(module
  (memory 1)
  (func (memory.discard (i32.const 0) (i32.const 0))))
