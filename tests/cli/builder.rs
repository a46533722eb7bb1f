//! The builder, and custom sections that name functions and types.

use wasm_hone::builder::{Builder, Expr, Indices, LinkedSection, Reference, Scope};
use wasm_hone::interp::{Imports, Store, Value};
use wasm_hone::ir::{
    Access, Field, FuncId, HeapType, Id, Import, Item, Limits, Module, Num, Op, Storage, Type, TypeDef,
    TypeId, TypeKind,
};
use wasm_hone::{Features, Options, formats};

const I32: Type = Type::I32;

fn read(binary: &[u8]) -> Module {
    formats::read(binary, &Default::default()).unwrap().module
}

/// Calls the export `f`, with the global `env.base` at 100.
fn call(module: &Module, arguments: &[Value]) -> Vec<Value> {
    let mut store = Store::new();
    let base = store.add_global(I32, false, Value::I32(100)).unwrap();
    let instance = store.instantiate(module, Imports::new().define("env", "base", base)).unwrap();
    instance.call(&mut store, "f", arguments).unwrap()
}

/// Adds the export `f`, and gives its result for `argument`.
fn result_of(mut builder: Builder, argument: i32, code: impl FnOnce(&mut Scope) -> Vec<Expr>) -> i32 {
    let func = builder.declare_func("f", &[I32], &[I32]).unwrap();
    builder.define(func, code).unwrap();
    builder.export("f", Item::Func(func)).unwrap();
    call(&read(&builder.finish().unwrap()), &[Value::I32(argument)])[0].i32().unwrap()
}

#[test]
fn data_goes_to_a_computed_offset() {
    let mut builder = Builder::new();
    let base = builder.import_global(Import::new("env", "base"), I32, false).unwrap();
    let memory = builder.memory(Limits::new(1, None)).unwrap();
    builder.data(memory, Expr::num(Num::I32Add, [Expr::global_get(base), Expr::i32(8)]), [42]).unwrap();
    let load =
        |func: &mut Scope| vec![Expr::access(Access::I32Load8U, memory, 0, [Expr::get(func.param(0))])];
    assert_eq!(result_of(builder, 108, load), 42);
}

#[test]
fn a_memory_and_a_table_are_imported_and_a_global_is_set() {
    let mut builder = Builder::new();
    builder.import_memory(Import::new("env", "heap"), Limits::new(1, Some(2))).unwrap();
    builder.import_table(Import::new("env", "table"), Type::FUNCREF, Limits::new(3, None)).unwrap();
    let imports = wasm_hone::toolbox::inspect::imports(&builder.finish().unwrap()).unwrap().to_csv();
    assert!(imports.contains(r#""heap","1 2""#) && imports.contains(r#""table","3 funcref""#), "{imports}");

    let mut builder = Builder::new();
    let global = builder.global(I32, true, Expr::i32(0)).unwrap();
    let code =
        |func: &mut Scope| vec![Expr::global_set(global, Expr::get(func.param(0))), Expr::global_get(global)];
    assert_eq!(result_of(builder, 7, code), 7);
}

#[test]
fn loops_and_branches_run() {
    let triangle = |func: &mut Scope| {
        let (left, sum, done, again) = (func.param(0), func.local(I32), func.label(), func.label());
        let turn = [
            Expr::br_table(&[done], again, [Expr::get(left)]),
            // Code after a branch is allowed.
            Expr::op(Op::Unreachable, []),
        ];
        let steps = [
            Expr::set(sum, Expr::num(Num::I32Add, [Expr::get(sum), Expr::get(left)])),
            Expr::set(left, Expr::num(Num::I32Sub, [Expr::get(left), Expr::i32(1)])),
        ];
        let result = Expr::if_else(Expr::get(left), &[I32], [Expr::i32(-1)], [Expr::get(sum)]);
        vec![Expr::block(done, &[], [Expr::repeat(again, &[], steps.into_iter().chain(turn))]), result]
    };
    assert_eq!(result_of(Builder::new(), 4, triangle), 10);
}

#[test]
fn structs_tables_and_several_results_run() {
    let mut builder = Builder::new();
    let fields = vec![Field { storage: Storage::Value(I32), mutable: false }];
    let boxed = builder.types(vec![TypeDef::new(TypeKind::Struct(fields))]).unwrap()[0];
    let results = [Type::nullable(HeapType::Defined(boxed)), I32];
    let pair = builder.declare_func("pair", &[], &results).unwrap();
    let values = [Expr::op(Op::StructNew(boxed), [Expr::i32(50)]), Expr::i32(8)];
    builder.define(pair, |_| [Expr::op(Op::Tuple, values)]).unwrap();
    let table = builder.table(Type::FUNCREF, Limits::new(4, None)).unwrap();
    builder.elements(table, Expr::i32(3), &[pair]).unwrap();
    let ty = builder.func_type(&[], &results).unwrap();
    let code = |func: &mut Scope| {
        let locals = results.map(|ty| func.local(ty));
        let field = Expr::op(Op::StructGet(boxed, 0), [Expr::get(locals[0])]);
        let call = Expr::op(Op::CallIndirect(ty, table), [Expr::get(func.param(0))]);
        vec![Expr::set_all(&locals, call), Expr::num(Num::I32Sub, [field, Expr::get(locals[1])])]
    };
    assert_eq!(result_of(builder, 3, code), 42);
}

#[test]
fn mistakes_in_code_are_errors() {
    type Code = fn(&mut Scope) -> Expr;
    let cases: [(&str, Code); 11] = [
        ("gives f32 where i32 is expected", |_| Expr::f32(1.0)),
        ("in i32.add, i64.const gives i64", |_| Expr::num(Num::I32Add, [Expr::i32(1), Expr::i64(1)])),
        ("i32.add cannot take 1 operands", |_| Expr::num(Num::I32Add, [Expr::i32(1)])),
        ("does not exist", |func| Expr::get(func.param(1))),
        ("is not in this module", |_| Expr::call(FuncId::new(7), [])),
        ("label that is not around it", |func| Expr::op(Op::Br(func.label()), [])),
        ("wrong kind", |_| Expr::op(Op::StructNewDefault(TypeId::new(0)), [])),
        ("wrong kind", |_| Expr::op(Op::CallRef(TypeId::new(9)), [])),
        ("does not build block", |func| Expr::op(Op::Block(func.label()), [])),
        ("can only be a statement", |_| Expr::num(Num::I32Eqz, [Expr::op(Op::Unreachable, [])])),
        ("is not a value type", |func| Expr::get(func.local(Type::VOID))),
    ];
    let mut builder = Builder::new();
    let func = builder.declare_func("f", &[I32], &[I32]).unwrap();
    for (expected, code) in cases {
        let message = builder.define(func, |scope| [code(scope)]).unwrap_err().to_string();
        assert!(message.starts_with("function $f: ") && message.contains(expected), "{message}");
    }
    assert_eq!(builder.finish().unwrap_err().to_string(), "function $f is declared, but not defined");
}

#[test]
fn mistakes_in_items_are_errors() {
    let mut builder = Builder::new();
    let memory = builder.memory(Limits::new(1, None)).unwrap();
    let mutable = builder.global(I32, true, Expr::i32(0)).unwrap();
    builder.export("m", Item::Memory(memory)).unwrap();
    let errors = [
        ("gives i64 where i32", builder.data(memory, Expr::i64(0), "").err()),
        ("global.get is not constant", builder.data(memory, Expr::global_get(mutable), "").err()),
        ("exported twice", builder.export("m", Item::Global(mutable)).err()),
        ("above the maximum", builder.memory(Limits::new(2, Some(1))).err()),
        ("not a reference type", builder.table(I32, Limits::new(1, None)).err()),
    ];
    for (expected, error) in errors {
        assert!(error.is_some_and(|error| error.to_string().contains(expected)), "{expected}");
    }
    builder.finish().unwrap();
    builder.module_mut().memories[memory].limits.min = 1 << 20;
    assert!(builder.finish().unwrap_err().to_string().contains("memory size"));
}

/// One byte for each index.
struct List(Vec<Reference>);

impl LinkedSection for List {
    fn name(&self) -> &str {
        "list"
    }

    fn references(&self) -> Vec<Reference> {
        self.0.clone()
    }

    fn encode(&self, indices: &Indices) -> Vec<u8> {
        self.0.iter().map(|&reference| indices.of(reference) as u8).collect()
    }
}

#[test]
fn linked_functions_keep_their_parameters_and_behaviour() {
    let input = br#"(module
      (func $dead (result i32) (i32.const 1))
      (func $first (param i32 i32) (result i32) (i32.mul (local.get 1) (i32.const 3)))
      (func $twin (param i32 i32) (result i32) (i32.mul (local.get 1) (i32.const 3)))
      (func (export "main") (result i32) (call $first (i32.const 0) (i32.const 5))))"#;
    let mut builder = Builder::read(input).unwrap();
    builder.section(List([1, 2].map(|index| Reference::Func(builder.func_at(index).unwrap())).into()));
    for flag in ["-O3", "-Oz"] {
        let output = builder.optimize(&Options::from_args([flag]).unwrap()).unwrap().bytes;
        formats::validate(&output, Features::MVP).unwrap();
        for index in read(&output).custom("list").unwrap().data.clone() {
            let mut module = read(&output);
            assert_eq!(module.exports.len(), 1);
            (module.exports[0].name, module.exports[0].item) =
                ("f".into(), Item::Func(FuncId::new(index.into())));
            assert_eq!(call(&module, &[Value::I32(0), Value::I32(7)]), [Value::I32(21)]);
        }
    }
    let renaming = Options::from_args(["--minify-imports-and-exports"]).unwrap();
    assert!(builder.optimize(&renaming).unwrap_err().to_string().contains("was lost"));
}

#[test]
fn linked_types_survive_a_closed_world() {
    let input = br#"(module
      (type (func)) (type (func)) (type $dead (array i8))
      (type $point (struct (field (mut i32)) (field (mut f64))))
      (tag (export "tag") (param f32))
      (func (export "f") (result i32) (struct.get $point 0 (struct.new_default $point))))"#;
    let mut builder = Builder::read(input).unwrap();
    let point = builder.type_at(3).unwrap();
    builder.section(List(vec![Reference::Type(point)]));
    let output = builder.optimize(&Options::from_args(["--closed-world", "-O3"]).unwrap()).unwrap().bytes;

    let output = Builder::read(&output).unwrap();
    let module = output.module();
    let ty = output.type_at(module.custom("list").unwrap().data[0].into()).unwrap();
    assert_eq!(module.types[ty], builder.module().types[point]);
    assert_eq!((module.globals.len(), module.tags.len(), module.exports.len()), (0, 1, 2));
}
