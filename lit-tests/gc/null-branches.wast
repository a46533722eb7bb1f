;; RUN: wasm-hone %s --null-branches --local-subtyping -S -o - | filecheck %s
(module
  (type $node (struct (field (ref null $node))))
  (import "env" "use" (func $use (param (ref null $node))))
  (import "env" "throw" (func $throw))
  (func $forms_a_branch (param $p (ref $node)) (local $next (ref null $node))
    (if (i32.eqz (ref.is_null (local.tee $next (struct.get $node 0 (local.get $p)))))
      (then (call $use (local.get $next)))))
  (func $null_is_read (param $p (ref $node)) (local $next (ref null $node))
    (if (i32.eqz (ref.is_null (local.tee $next (struct.get $node 0 (local.get $p)))))
      (then (call $use (local.get $p))))
    (call $use (local.get $next)))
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
