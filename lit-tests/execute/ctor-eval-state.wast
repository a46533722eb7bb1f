;; The state that constructors leave is in the output, which no longer runs them.
;; RUN: wasm-hone ctor-eval %s --ctors=memory,objects,answer --kept-exports=answer -o %t.wasm 2>&1 | filecheck %s --check-prefix=LOG
;; LOG:      "memory": evaluated
;; LOG-NEXT: "objects": evaluated
;; LOG-NEXT: "answer": evaluated

;; RUN: not wasm-hone run %t.wasm --run-all-exports | filecheck %s
;; CHECK-NOT:  {{memory|objects}}
;; CHECK:      answer() => 11, 5
;; CHECK-NEXT: stored() => 2, 97, 0, 7, 11
;; CHECK-NEXT: linked() => 1, 1, -1, 9, 5, 3
;; CHECK-NEXT: dropped() => trap: out of bounds memory access

(module
  (type $node (struct (field $next (mut (ref null $node))) (field $tag (mut i8)) (field $extra externref)))
  (type $bytes (array (mut i8)))
  (type $get (func (result i32)))
  (memory 1)
  (data (i32.const 0) "abc")
  (data $once "z")
  (global $count (mut i32) (i32.const 0))
  (global $first (ref $node) (struct.new_default $node))
  (global $alias (mut (ref null $node)) (ref.null none))
  (global $long (mut (ref null $bytes)) (ref.null none))
  (global $callback (mut (ref null $get)) (ref.null nofunc))
  (elem declare func $three)

  (func $three (type $get) (i32.const 3))
  (func $start (global.set $count (i32.const 10)))
  (start $start)

  (func (export "memory")
    (drop (memory.grow (i32.const 1)))
    (i32.store8 (i32.const 1) (i32.const 0))
    (i32.store (i32.const 70000) (i32.const 7))
    (data.drop $once))

  (func (export "objects")
    (struct.set $node $next (global.get $first)
      (struct.new $node (global.get $first) (i32.const 0x1ff) (extern.convert_any (ref.i31 (i32.const 9)))))
    (global.set $alias (global.get $first))
    (global.set $long (array.new_default $bytes (i32.const 20000)))
    (array.set $bytes (global.get $long) (i32.const 19999) (i32.const 5))
    (global.set $callback (ref.func $three)))

  (func (export "answer") (result i32 i64)
    (global.set $count (i32.add (global.get $count) (i32.const 1)))
    (global.get $count) (i64.const 5))

  (func (export "stored") (result i32 i32 i32 i32 i32)
    (memory.size) (i32.load8_u (i32.const 0)) (i32.load8_u (i32.const 1)) (i32.load (i32.const 70000))
    (global.get $count))

  (func (export "linked") (result i32 i32 i32 i32 i32 i32) (local $second (ref null $node))
    (local.set $second (struct.get $node $next (global.get $first)))
    (ref.eq (global.get $alias) (global.get $first))
    (ref.eq (struct.get $node $next (local.get $second)) (global.get $first))
    (struct.get_s $node $tag (local.get $second))
    (i31.get_u (ref.cast i31ref (any.convert_extern (struct.get $node $extra (local.get $second)))))
    (array.get_u $bytes (global.get $long) (i32.const 19999))
    (call_ref $get (global.get $callback)))

  (func (export "dropped") (memory.init $once (i32.const 0) (i32.const 0) (i32.const 1))))
