//! The interpreter as a library: the host's items, the bounds, and the collector.

use std::cell::Cell;
use std::rc::Rc;

use wasm_hone_interp::{Bound, Bounds, Contents, Error, Imports, Instance, Ref, Store, Trap, Value, fold};
use wasm_hone_ir::{Features, Limits, Literal, Memory, Num, Op, Type};

use crate::module;

fn start(text: &str, adjust: impl FnOnce(&mut Bounds)) -> (Store, Instance) {
    let mut bounds = Bounds::default();
    adjust(&mut bounds);
    let mut store = Store::with_bounds(bounds);
    let instance = store.instantiate(&module(text), &Imports::new()).unwrap();
    (store, instance)
}

#[test]
fn a_module_shares_the_hosts_global_memory_and_table() {
    let mut store = Store::new();
    let global = store.add_global(Type::I32, true, 5.into()).unwrap();
    let memory = store.add_memory(&Memory::new(Limits::new(1, None))).unwrap();
    let table = store.add_table(Type::EXTERNREF, Limits::new(2, None), Ref::Host(7)).unwrap();
    store.memory_mut(memory)[5] = 9;
    let text = r#"(module
      (import "h" "g" (global (mut i32))) (import "h" "m" (memory 1)) (import "h" "t" (table 2 externref))
      (func (export "f") (result externref)
        (global.set 0 (i32.load8_u (global.get 0)))
        (table.set (i32.const 0) (ref.null extern))
        (table.get (i32.const 1))))"#;
    let mut imports = Imports::new();
    imports.define("h", "g", global).define("h", "m", memory).define("h", "t", table);
    let instance = store.instantiate(&module(text), &imports).unwrap();
    assert_eq!(instance.call(&mut store, "f", &[]).unwrap(), [Ref::Host(7).into()]);
    assert_eq!(store.global(global), 9.into());
    assert_eq!(store.table(table).collect::<Vec<_>>(), [Ref::Null, Ref::Host(7)]);
}

#[test]
fn values_of_the_wrong_type_are_errors() {
    let mut store = Store::new();
    let liar = store.add_func(&[Type::I32], &[Type::I64], |_, args| Ok(args.to_vec()));
    let constant = store.add_global(Type::I32, false, 0.into()).unwrap();
    for args in [&[][..], &[Value::I64(1)], &[Value::I32(1)]] {
        assert!(matches!(store.call(liar, args), Err(Error::Mismatch(_))));
    }
    assert!(matches!(store.set_global(constant, 1.into()), Err(Error::Mismatch(_))));
}

#[test]
fn the_host_throws_past_a_tail_call_and_its_errors_are_never_caught() {
    let mut store = Store::new();
    let tag = store.add_tag(&[Type::I32]);
    let raise = store.add_func(&[Type::I32], &[], move |caller, args| match args {
        [Value::I32(0)] => Err(Error::host("stop")),
        _ => Err(Error::Exception(caller.new_exception(tag, args)?)),
    });
    let text = r#"(module
      (import "h" "tag" (tag $e (param i32))) (import "h" "raise" (func $raise (param i32)))
      (func $tail (param i32) (block (try_table (catch_all 0) (return_call $raise (local.get 0)))))
      (func (export "f") (param i32) (result i32)
        (block (try_table (catch $e 1) (catch_all 0) (call $tail (local.get 0))))
        (i32.const -1)))"#;
    let instance = store
        .instantiate(&module(text), Imports::new().define("h", "tag", tag).define("h", "raise", raise))
        .unwrap();
    assert_eq!(instance.call(&mut store, "f", &[3.into()]).unwrap(), [3.into()]);
    assert!(matches!(instance.call(&mut store, "f", &[0.into()]), Err(Error::Host(_))));
}

#[test]
fn recursion_through_the_host_ends_at_the_bound_not_in_a_crash() {
    let (mut store, depth) = (Store::new(), Rc::new(Cell::new(0)));
    let counter = depth.clone();
    let again = store.add_func(&[], &[], move |caller, _| {
        counter.set(counter.get() + 1);
        caller.instance()?.clone().call(caller, "f", &[])
    });
    let text = r#"(module (import "h" "again" (func)) (func (export "f") (call 0)))"#;
    let instance = store.instantiate(&module(text), Imports::new().define("h", "again", again)).unwrap();
    assert!(matches!(instance.call(&mut store, "f", &[]), Err(Error::Exhausted(Bound::CallDepth))));
    assert_eq!(depth.get(), Bounds::default().call_depth / 2);
}

#[test]
fn tail_calls_burn_fuel_but_no_stack() {
    let text = r#"(module (func $f (export "f") (return_call $f)) (func (export "trap") unreachable))"#;
    let (mut store, instance) = start(text, |bounds| (bounds.fuel, bounds.call_depth) = (10_000, 2));
    assert!(matches!(instance.call(&mut store, "f", &[]), Err(Error::Exhausted(Bound::Fuel))));
    store.set_fuel(1);
    assert!(matches!(instance.call(&mut store, "trap", &[]), Err(Error::Trap(Trap::Unreachable))));
}

#[test]
fn the_memory_bound_refuses_instantiation_and_growth() {
    let text = r#"(module (memory 1) (func (export "grow") (result i32) (memory.grow (i32.const 1))))"#;
    let (mut store, instance) = start(text, |bounds| bounds.memory_bytes = 2 << 16);
    for (result, is_refused) in [(1, false), (-1, true)] {
        assert_eq!(instance.call(&mut store, "grow", &[]).unwrap(), [result.into()]);
        assert_eq!(store.latitude().refused_growth, is_refused);
    }
    let too_large = store.instantiate(&module("(module (memory 3))"), &Imports::new());
    assert!(matches!(too_large, Err(Error::Exhausted(Bound::Memory))));
}

const LISTS: &str = r#"(module
  (type $node (struct (field i32) (field (mut (ref null $node)))))
  (type $nodes (array (ref null $node)))
  (global $kept (mut (ref null $nodes)) (ref.null none))
  (table $table 1 (ref null $node))
  (func $node (export "node") (param i32) (result (ref $node)) (struct.new $node (local.get 0) (ref.null none)))
  (func $churn (export "churn") (param $n i32) (result i32) (local $cycle (ref $node))
    (loop
      (local.set $cycle (call $node (i32.const -1)))
      (struct.set $node 1 (local.get $cycle) (local.get $cycle))
      (br_if 0 (local.tee $n (i32.sub (local.get $n) (i32.const 1)))))
    (i32.const 0))
  (func $sum (param (ref $node) i32) (result i32) (i32.add (struct.get $node 0 (local.get 0)) (local.get 1)))
  (func $fill
    (global.set $kept (array.new_fixed $nodes 1 (struct.new $node (i32.const 0) (call $node (i32.const 1)))))
    (table.set $table (i32.const 0) (call $node (i32.const 20))))
  (func (export "survive") (result i32)
    (call $fill)
    (call $sum (call $node (i32.const 300)) (call $churn (i32.const 20000)))
    (i32.add (struct.get $node 0 (struct.get $node 1 (array.get $nodes (global.get $kept) (i32.const 0)))))
    (i32.add (struct.get $node 0 (table.get $table (i32.const 0)))))
  (func (export "hoard") (local $list (ref null $node))
    (loop (local.set $list (struct.new $node (i32.const 0) (local.get $list))) (br 0))))"#;

#[test]
fn garbage_is_collected_and_what_is_reachable_is_not() {
    let (mut store, instance) = start(LISTS, |bounds| bounds.heap_bytes = 20_000);
    let [Value::Ref(Ref::Object(held))] = instance.call(&mut store, "node", &[7.into()]).unwrap()[..] else {
        panic!("a struct is an object");
    };
    assert_eq!(instance.call(&mut store, "survive", &[]).unwrap(), [321.into()]);
    assert!(matches!(store.contents(held), Contents::Struct(_, fields) if fields == [7.into(), Value::NULL]));
    assert!(matches!(instance.call(&mut store, "hoard", &[]), Err(Error::Exhausted(Bound::Heap))));
}

#[test]
fn deep_nesting_takes_no_native_stack() {
    let depth = 50_000;
    let text = format!(
        "(module (func (export \"f\") (result i32) i32.const 0 {}))",
        "i32.const 1 i32.add ".repeat(depth)
    );
    let (mut store, instance) = start(&text, |_| {});
    assert_eq!(instance.call(&mut store, "f", &[]).unwrap(), [Value::I32(depth as i32)]);
}

#[test]
fn a_nan_is_exposed_only_when_its_bits_are_used() {
    let text = r#"(module
      (func $nan (export "nan") (result f32) (f32.div (f32.const 0) (f32.const 0)))
      (func (export "constant") (result i32) (i32.reinterpret_f32 (f32.const nan)))
      (func (export "bits") (result i32) (i32.reinterpret_f32 (call $nan))))"#;
    let (mut store, instance) = start(text, |_| {});
    for (name, expected) in [("constant", (false, false)), ("nan", (true, false)), ("bits", (true, true))] {
        instance.call(&mut store, name, &[]).unwrap();
        assert_eq!((store.latitude().made_nan, store.latitude().exposed_nan), expected, "{name}");
    }
}

#[test]
fn every_operator_folds_unless_it_is_relaxed_or_wide() {
    for &op in Num::ALL {
        let operand =
            |&ty: &Type| if ty.is_integer() { Literal::integer(ty, 3) } else { Literal::zero(ty).unwrap() };
        let folded = fold(Op::Num(op), &op.params().iter().map(operand).collect::<Vec<_>>());
        let is_left = op.feature().intersects(Features::RELAXED_SIMD | Features::WIDE_ARITHMETIC);
        assert_eq!(folded.map(Literal::ty), (!is_left).then_some(op.result()), "{}", op.name());
    }
}

#[test]
fn folding_gives_the_canonical_nan_for_a_signalling_one() {
    let operands = [Literal::F32(0xff80_0001), Literal::F32(1_f32.to_bits())];
    assert_eq!(fold(Op::Num(Num::F32Mul), &operands), Some(Literal::F32(0x7fc0_0000)));
}
