//! A pass of your own, which counts calls to the module's functions in an exported global. It runs
//! before `-O3`, so the count is that of the source, whatever is inlined afterwards.
//!
//!     cargo run --example own_pass

use wasm_hone::interp::{Imports, Store, Value};
use wasm_hone::ir::{Body, Export, Global, GlobalId, Item, Literal, Module, Num, Op, Type};
use wasm_hone::{Features, Options, Pass, formats, optimize};

const INPUT: &[u8] = br#"(module
  (func $square (param i32) (result i32) (i32.mul (local.get 0) (local.get 0)))
  (func (export "norm") (param i32 i32) (result i32)
    (i32.add (call $square (local.get 0)) (call $square (local.get 1)))))"#;

fn count_calls(module: &mut Module) {
    let counter = module.globals.add(Global::new(Type::I32, true, Body::constant(Literal::I32(0))));
    module.exports.push(Export::new("calls", Item::Global(counter)));
    module.features |= Features::MUTABLE_GLOBALS;
    for (_, func) in module.funcs.iter_mut() {
        // What an analysis knew about the function's effects is no longer true.
        func.effects = None;
        func.body.iter_mut().for_each(|body| prepend_increment(body, counter));
    }
}

fn prepend_increment(body: &mut Body, counter: GlobalId) {
    let operands = [body.add(Op::GlobalGet(counter), Type::I32, &[]), body.i32_const(1)];
    let sum = body.num(Num::I32Add, &operands);
    let increment = body.add(Op::GlobalSet(counter), Type::VOID, &[sum]);
    let statements = [&[increment], body.operands(body.root())].concat();
    body.set_operands(body.root(), &statements);
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let pass = Pass::module_with("count-calls", |_, module| {
        count_calls(module);
        Ok(true)
    });
    let options = Options::new().register(pass).args(["--count-calls", "-O3"])?.verify_each(true);
    let module = formats::read(&optimize(INPUT, &options)?.bytes, &Default::default())?.module;

    let mut store = Store::new();
    let instance = store.instantiate(&module, &Imports::new())?;
    assert_eq!(instance.call(&mut store, "norm", &[Value::I32(3), Value::I32(4)])?, [Value::I32(25)]);
    let calls = store.global(instance.global("calls")?);
    assert_eq!(calls, Value::I32(3));
    println!("{calls:?} calls, in a module that now has {} function(s)", module.funcs.len());
    Ok(())
}
