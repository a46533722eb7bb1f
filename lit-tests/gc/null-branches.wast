;; scripts/refresh-checks wrote the CHECK lines.
;; RUN: wasm-hone %s --null-branches --local-subtyping -S -o - | filecheck %s
;; CHECK:      (module
;; CHECK-NEXT:   (type $node (;0;) (struct (field (ref null $node))))
;; CHECK-NEXT:   (type (;1;) (func (param (ref $node))))
;; CHECK-NEXT:   (type (;2;) (func (param (ref null $node))))
;; CHECK-NEXT:   (type (;3;) (func))
;; CHECK-NEXT:   (type (;4;) (func (param (ref null $node)) (result (ref $node))))
;; CHECK-NEXT:   (import "env" "use" (func $use (;0;) (type 2) (param (ref null $node))))
;; CHECK-NEXT:   (import "env" "throw" (func $throw (;1;) (type 3)))
(module
  (type $node (struct (field (ref null $node))))
  (import "env" "use" (func $use (param (ref null $node))))
  (import "env" "throw" (func $throw))
  ;; CHECK-NEXT:   (func $forms_a_branch (;2;) (type 1) (param $p (ref $node))
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (br_on_null 0
  ;; CHECK-NEXT:         (struct.get $node 0
  ;; CHECK-NEXT:           (local.get $p))))
  ;; CHECK-NEXT:   )
  (func $forms_a_branch (param $p (ref $node)) (local $next (ref null $node))
    (if (i32.eqz (ref.is_null (local.tee $next (struct.get $node 0 (local.get $p)))))
      (then (call $use (local.get $next)))))
  ;; CHECK-NEXT:   (func $null_is_read (;3;) (type 1) (param $p (ref $node))
  ;; CHECK-NEXT:     (local $next (ref null $node))
  ;; CHECK-NEXT:     (if ;; label = @1
  ;; CHECK-NEXT:       (i32.eqz
  ;; CHECK-NEXT:         (ref.is_null
  ;; CHECK-NEXT:           (local.tee $next
  ;; CHECK-NEXT:             (struct.get $node 0
  ;; CHECK-NEXT:               (local.get $p)))))
  ;; CHECK-NEXT:       (then
  ;; CHECK-NEXT:         (call $use
  ;; CHECK-NEXT:           (local.get $p))))
  ;; CHECK-NEXT:     (call $use
  ;; CHECK-NEXT:       (local.get $next))
  ;; CHECK-NEXT:   )
  (func $null_is_read (param $p (ref $node)) (local $next (ref null $node))
    (if (i32.eqz (ref.is_null (local.tee $next (struct.get $node 0 (local.get $p)))))
      (then (call $use (local.get $p))))
    (call $use (local.get $next)))
  ;; CHECK-NEXT:   (func $shares_a_failure (;4;) (type 4) (param $p (ref null $node)) (result (ref $node))
  ;; CHECK-NEXT:     (block ;; label = @1
  ;; CHECK-NEXT:       (return
  ;; CHECK-NEXT:         (br_on_null 0 (;@1;)
  ;; CHECK-NEXT:           (struct.get $node 0
  ;; CHECK-NEXT:             (br_on_null 0 (;@1;)
  ;; CHECK-NEXT:               (local.get $p))))))
  ;; CHECK-NEXT:     (call $throw)
  ;; CHECK-NEXT:     (unreachable)
  ;; CHECK-NEXT:   )
  ;; CHECK-NEXT: )
  (func $shares_a_failure (param $p (ref null $node)) (result (ref $node))
    (block $second (result (ref $node))
      (br_on_non_null $second
        (struct.get $node 0
          (block $first (result (ref $node))
            (br_on_non_null $first (local.get $p))
            (call $throw)
            (unreachable))))
      (call $throw)
      (unreachable))))
