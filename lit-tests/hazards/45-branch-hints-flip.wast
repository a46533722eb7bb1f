;; A hint says whether its branch is taken, so it flips when the condition is negated, and only then.
;; RUN: wasm-hone %s -O2 --flat -o - | filecheck %s
(module
  (import "env" "rare" (func $rare))
  (import "env" "usual" (func $usual))

  ;; CHECK-LABEL: (func $arms_swap (;
  ;; CHECK-NEXT:  local.get
  ;; CHECK-NEXT:  (@metadata.code.branch_hint "\01")
  ;; CHECK-NEXT:  if
  ;; CHECK-NEXT:  call $usual
  (func $arms_swap (export "arms_swap") (param $x i32)
    (@metadata.code.branch_hint "\00")
    (if (i32.eqz (local.get $x)) (then (call $rare)) (else (call $usual))))

  ;; CHECK-LABEL: (func $becomes_if (;
  ;; CHECK-NEXT:  local.get
  ;; CHECK-NEXT:  (@metadata.code.branch_hint "\00")
  ;; CHECK-NEXT:  if
  ;; CHECK-NEXT:  call $rare
  (func $becomes_if (export "becomes_if") (param $x i32)
    (block $skip
      (@metadata.code.branch_hint "\01")
      (br_if $skip (i32.eqz (local.get $x)))
      (call $rare))
    (call $usual))

  (func $callee (param $x i32)
    (@metadata.code.branch_hint "\00")
    (if (local.get $x) (then (call $rare))))

  ;; CHECK-LABEL: (func $inlined (;
  ;; CHECK-NEXT:  call $usual
  ;; CHECK-NEXT:  local.get
  ;; CHECK-NEXT:  (@metadata.code.branch_hint "\00")
  ;; CHECK-NEXT:  if
  ;; CHECK-NEXT:  call $rare
  (func $inlined (export "inlined") (param $x i32)
    (call $usual)
    (call $callee (local.get $x)))

  ;; CHECK-LABEL: (func $branch_goes (;
  ;; CHECK-NOT:   branch_hint
  (func $branch_goes (export "branch_goes")
    (@metadata.code.branch_hint "\01")
    (if (i32.const 1) (then (call $usual)))))
