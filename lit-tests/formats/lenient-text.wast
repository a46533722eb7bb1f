;; What the standard has dropped or never had, but people's files do.
;; RUN: wasm-hone %s --flat -o %t.wat 2>&1 | filecheck %s --check-prefix=WARNING
;; RUN: cat %t.wat | filecheck %s
;; RUN: wasm-hone parse %s -o %t.wasm 2>&1 | filecheck %s --check-prefix=WARNING

;; WARNING: outdated spellings{{.*}}on line 10, is now `funcref`
;; WARNING-NOT: outdated
(module
  ;; CHECK: (table (;0;) 1 funcref)
  (table 1 anyfunc)
  (memory 1)

  ;; CHECK-LABEL: (func $old
  ;; CHECK-NEXT: local.get 0
  ;; CHECK-NEXT: i32.wrap_i64
  ;; CHECK-NEXT: if (result i32)
  ;; CHECK-NEXT: memory.size
  ;; CHECK-NEXT: else
  ;; CHECK-NEXT: local.get 1
  ;; CHECK-NEXT: i32.trunc_sat_f32_u
  (func $old (param i64 f32) (result i32)
    (if (result i32) (i32.wrap/i64 (get_local 0)) (current_memory) (i32.trunc_u:sat/f32 (get_local 1))))

  ;; wasm-opt prints no type for a construct that never completes.
  ;; CHECK-LABEL: (func $diverges
  ;; CHECK: br $again
  ;; CHECK-NEXT: end
  ;; CHECK-NEXT: unreachable
  (func $diverges (result i32)
    (loop $again (br $again)))

  ;; It prints the exact type of a block even without the proposal that has them.
  ;; CHECK-LABEL: (func $exact
  ;; CHECK-NEXT: struct.new $empty
  (type $empty (struct))
  (func $exact (result anyref)
    (block (result (ref (exact $empty))) (struct.new $empty)))

  ;; It does not end the scope of a non-nullable local at a block with no name.
  ;; CHECK-LABEL: (func $nameless
  ;; CHECK: block $out
  ;; CHECK: br_if $out
  ;; CHECK: i31.get_s
  (func $nameless (param i32) (local $"" (ref i31))
    (block $out
      (block (br_if $out (local.get 0)) (local.set $"" (ref.i31 (i32.const 1))))
      (drop (i31.get_s (local.get $""))))
    (drop (memory.size))))
