;; Stack code comes back as it went in, although the IR has neither stack nor block parameters.
;; RUN: wasm-hone %s --flat -o - | filecheck %s

(module
  (import "host" "one" (func $one (result i32)))
  (import "host" "two" (func $two (result i32 i64)))
  (import "host" "effect" (func $effect))
  (import "host" "use" (func $use (param i32 i64)))
  (tag $pair (param i32 i64))

  ;; CHECK-LABEL: (func $across-statements
  ;; CHECK-NEXT: call $one
  ;; CHECK-NEXT: call $effect
  ;; CHECK-NEXT: call $one
  ;; CHECK-NEXT: call $effect
  ;; CHECK-NEXT: i32.sub
  (func $across-statements (result i32)
    call $one call $effect call $one call $effect i32.sub)

  ;; CHECK-LABEL: (func $tuple
  ;; CHECK-NEXT: call $two
  ;; CHECK-NEXT: i32.wrap_i64
  ;; CHECK-NEXT: i32.add
  (func $tuple (result i32)
    call $two i32.wrap_i64 i32.add)

  ;; CHECK-LABEL: (func $block
  ;; CHECK-NEXT: call $two
  ;; CHECK-NEXT: block {{.*}}(param i32 i64)
  ;; CHECK-NEXT: call $use
  (func $block
    call $two
    block (param i32 i64) call $use call $one br_if 0 call $effect end
    call $effect)

  ;; CHECK-LABEL: (func $if
  ;; CHECK-NEXT: call $two
  ;; CHECK-NEXT: call $one
  ;; CHECK-NEXT: if {{.*}}(param i32 i64) (result i32)
  ;; CHECK-NEXT: drop
  ;; CHECK-NEXT: else
  ;; CHECK-NEXT: i32.wrap_i64
  ;; CHECK-NEXT: i32.add
  ;; CHECK-NEXT: end
  (func $if (result i32)
    call $two call $one
    if (param i32 i64) (result i32) drop else i32.wrap_i64 i32.add end)

  ;; CHECK-LABEL: (func $if-without-else
  ;; CHECK-NEXT: call $one
  ;; CHECK-NEXT: call $one
  ;; CHECK-NEXT: if {{.*}}(param i32) (result i32)
  ;; CHECK-NEXT: i32.eqz
  ;; CHECK-NEXT: end
  (func $if-without-else (result i32)
    call $one call $one
    if (param i32) (result i32) i32.eqz end)

  ;; CHECK-LABEL: (func $loop
  ;; CHECK-NEXT: call $two
  ;; CHECK-NEXT: loop {{.*}}(param i32 i64)
  ;; CHECK-NEXT: i64.popcnt
  ;; CHECK-NEXT: call $one
  ;; CHECK-NEXT: br_if 0
  ;; CHECK-NEXT: call $use
  ;; CHECK-NEXT: end
  (func $loop
    call $two
    loop (param i32 i64) i64.popcnt call $one br_if 0 call $use end)

  ;; CHECK-LABEL: (func $try
  ;; CHECK-NEXT: call $two
  ;; CHECK-NEXT: try {{.*}}(param i32 i64)
  ;; CHECK-NEXT: call $use
  ;; CHECK-NEXT: catch $pair
  ;; CHECK-NEXT: call $use
  ;; CHECK-NEXT: end
  (func $try
    call $two
    try (param i32 i64) call $use catch $pair call $use end)

  ;; CHECK-LABEL: (func $nested
  ;; CHECK-NEXT: call $two
  ;; CHECK-NEXT: block {{.*}}(param i32 i64)
  ;; CHECK-NEXT: try_table {{.*}}(param i32 i64)
  ;; CHECK-NEXT: call $use
  (func $nested
    call $two
    block (param i32 i64) try_table (param i32 i64) (catch_all 0) call $use end end
    call $effect))
