;; scripts/refresh-checks wrote the CHECK lines.
;; RUN: wasm-hone %s --optimize-handlers --remove-unthrown-catches --flat -o - | filecheck %s

;; CHECK:      (module
;; CHECK-NEXT:   (type (;0;) (func))
;; CHECK-NEXT:   (type (;1;) (func (param i32)))
;; CHECK-NEXT:   (type (;2;) (func (result i32)))
;; CHECK-NEXT:   (type (;3;) (func (param i32) (result i32)))
;; CHECK-NEXT:   (import "env" "work" (func $work (;0;) (type 0)))
;; CHECK-NEXT:   (import "env" "a" (tag $a (;0;) (type 0)))
;; CHECK-NEXT:   (import "env" "b" (tag $b (;1;) (type 0)))
;; CHECK-NEXT:   (tag $e (;2;) (type 1) (param i32))
;; CHECK-NEXT:   (tag $unthrown (;3;) (type 0))
(module
  (import "env" "work" (func $work))
  (import "env" "a" (tag $a))
  (import "env" "b" (tag $b))
  (tag $e (param i32))
  (tag $unthrown)
  ;; CHECK-NEXT:   (func $cannot-throw (;1;) (type 0)
  ;; CHECK-NEXT:     return_call $work
  ;; CHECK-NEXT:   )
  (func $cannot-throw
    try return_call $work catch_all call $work end)
  ;; CHECK-NEXT:   (func $branch (;2;) (type 2) (result i32)
  ;; CHECK-NEXT:     i32.const 1
  ;; CHECK-NEXT:     return
  ;; CHECK-NEXT:     i32.const 0
  ;; CHECK-NEXT:   )
  (func $branch (result i32)
    (block $l (result i32) (try_table (catch $e $l) (throw $e (i32.const 1))) (i32.const 0)))
  ;; CHECK-NEXT:   (func $legacy-branch (;3;) (type 3) (param $c i32) (result i32)
  ;; CHECK-NEXT:     block (result i32) ;; label = @1
  ;; CHECK-NEXT:       local.get $c
  ;; CHECK-NEXT:       if ;; label = @2
  ;; CHECK-NEXT:         i32.const 1
  ;; CHECK-NEXT:         br 1 (;@1;)
  ;; CHECK-NEXT:       end
  ;; CHECK-NEXT:       i32.const 0
  ;; CHECK-NEXT:       return
  ;; CHECK-NEXT:     end
  ;; CHECK-NEXT:     i32.eqz
  ;; CHECK-NEXT:   )
  (func $legacy-branch (param $c i32) (result i32)
    try (result i32) local.get $c if i32.const 1 throw $e end i32.const 0 catch $e i32.eqz end)
  ;; CHECK-NEXT:   (func $rethrows (;4;) (type 0)
  ;; CHECK-NEXT:     call $work
  ;; CHECK-NEXT:   )
  (func $rethrows
    try call $work catch $e drop catch_all rethrow 0 end)
  ;; CHECK-NEXT:   (func $rethrows-reference (;5;) (type 0)
  ;; CHECK-NEXT:     call $work
  ;; CHECK-NEXT:     return
  ;; CHECK-NEXT:     throw_ref
  ;; CHECK-NEXT:   )
  (func $rethrows-reference
    (throw_ref (block $l (result exnref) (try_table (catch_all_ref $l) (call $work)) (return))))
  ;; CHECK-NEXT:   (func $unthrown (;6;) (type 0)
  ;; CHECK-NEXT:     call $work
  ;; CHECK-NEXT:   )
  (func $unthrown
    try call $work catch $unthrown call $work end)
  ;; $a and $b may be one tag.
  ;; CHECK-NEXT:   (func $imported (;7;) (type 0)
  ;; CHECK-NEXT:     try_table (catch $a 0) ;; label = @1
  ;; CHECK-NEXT:       throw $b
  ;; CHECK-NEXT:     end
  ;; CHECK-NEXT:   )
  ;; CHECK-NEXT: )
  (func $imported
    (block $l (try_table (catch $a $l) (throw $b)))))
