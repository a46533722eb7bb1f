//! Wasmtime, as a library.

use std::fmt::Write;

use wasm_hone_interp::Value;
use wasmtime::{
    AsContextMut, Caller, Config, ExnRef, ExnRefPre, ExnType, Extern, ExternType, Func, FuncType, Linker,
    Module, OptLevel, Store, StoreContextMut, Tag, TagType, ThrownException, Trap, Val, ValType,
};

use super::{CUT, Engine, Plan, REFUSED, TRAP};
use crate::Result;
use crate::observe::{protocol, write_changes};

/// The instructions that one step may run.
const FUEL: u64 = 20_000_000;

pub(super) struct Wasmtime(wasmtime::Engine);

#[derive(Default)]
struct Host {
    events: String,
    numbers: Vec<i32>,
    shared: Vec<(String, Extern)>,
    callback: Option<Func>,
}

impl Host {
    fn next(&mut self) -> i32 {
        self.numbers.rotate_left(1);
        self.numbers[0]
    }

    fn note(&mut self, what: &str, values: &[Val]) {
        self.events.push_str(what);
        for value in values {
            _ = match value {
                Val::I32(number) => write!(self.events, " {number}"),
                Val::I64(number) => write!(self.events, " {number}"),
                Val::F32(bits) => write!(self.events, " {:?}", f32::from_bits(*bits)),
                Val::F64(bits) => write!(self.events, " {:?}", f64::from_bits(*bits)),
                _ => write!(
                    self.events,
                    " {}",
                    if value.ref_().is_some_and(|value| value.is_null()) { "null" } else { "reference" }
                ),
            };
        }
        self.events.push('\n');
    }
}

impl Wasmtime {
    pub(super) fn new() -> Result<Self> {
        let mut config = Config::new();
        config.wasm_gc(true).wasm_function_references(true).wasm_exceptions(true).wasm_wide_arithmetic(true);
        config.cranelift_opt_level(OptLevel::None).consume_fuel(true);
        Ok(Self(wasmtime::Engine::new(&config)?))
    }

    /// Provides what the original imports, of which the optimized module may want less.
    fn link(&self, store: &mut Store<Host>, original: &Module) -> wasmtime::Result<Linker<Host>> {
        let mut linker = Linker::new(&self.0);
        // A module may import one name twice.
        linker.allow_shadowing(true);
        let tag = Tag::new(&mut *store, &TagType::new(FuncType::new(&self.0, [ValType::I32], [])))?;
        for import in original.imports() {
            let name = import.name().to_owned();
            let item: Extern = match import.ty() {
                ExternType::Func(ty) => Func::new(&mut *store, ty, move |caller, args, results| {
                    serve(caller, &name, tag, args, results)
                })
                .into(),
                ExternType::Tag(_) => tag.into(),
                other => other.default_value(&mut *store)?,
            };
            linker.define(&*store, import.module(), import.name(), item.clone())?;
            store.data_mut().shared.push((import.name().into(), item));
        }
        Ok(linker)
    }

    fn run_one(&self, plan: &Plan<'_>, original: &Module, module: &Module) -> wasmtime::Result<Vec<String>> {
        let mut store = Store::new(&self.0, Host { numbers: plan.numbers.clone(), ..Host::default() });
        let linker = self.link(&mut store, original)?;
        store.set_fuel(FUEL)?;
        let instance = match linker.instantiate(&mut store, module) {
            Ok(instance) => instance,
            Err(error) => return Ok(vec![finish_step(&mut store, Err(error))]),
        };
        let exports =
            instance.exports(&mut store).map(|export| (export.name().to_owned(), export.into_extern()));
        let exports: Vec<_> = exports.collect();
        store.data_mut().shared.extend(exports);
        store.data_mut().callback = instance.get_func(&mut store, protocol::CALLBACK);
        let mut steps = vec![finish_step(&mut store, Ok(()))];
        for (name, args) in &plan.calls {
            let Some(func) = instance.get_func(&mut store, name) else { break };
            let args: Vec<Val> = args.iter().map(|&arg| convert(arg)).collect();
            let mut results = vec![Val::I32(0); func.ty(&store).results().len()];
            store.data_mut().note(&format!("call {name}"), &args);
            store.set_fuel(FUEL)?;
            let outcome = func.call(&mut store, &args, &mut results);
            store.data_mut().note("results", if outcome.is_ok() { &results } else { &[] });
            steps.push(finish_step(&mut store, outcome));
        }
        Ok(steps)
    }
}

impl Engine for Wasmtime {
    fn run(&mut self, plan: &Plan<'_>) -> Result<[Vec<String>; 2]> {
        let refusal = |error: &wasmtime::Error| vec![format!("{REFUSED}: {error:#}")];
        let compiled = plan.binaries.map(|binary| Module::from_binary(&self.0, binary));
        Ok(compiled.each_ref().map(|module| match (&compiled[0], module) {
            (Ok(original), Ok(module)) => {
                self.run_one(plan, original, module).unwrap_or_else(|error| refusal(&error))
            }
            (Err(error), _) | (_, Err(error)) => refusal(error),
        }))
    }
}

fn convert(value: Value) -> Val {
    match value {
        Value::I32(number) => Val::I32(number),
        Value::I64(number) => Val::I64(number),
        Value::F32(bits) => Val::F32(bits),
        Value::F64(bits) => Val::F64(bits),
        Value::V128(bits) => Val::V128(bits.into()),
        Value::Ref(_) => Val::null_any_ref(),
    }
}

/// Does what the import `name` does.
fn serve(
    mut caller: Caller<'_, Host>,
    name: &str,
    tag: Tag,
    args: &[Val],
    results: &mut [Val],
) -> wasmtime::Result<()> {
    caller.data_mut().note(&format!("import {name}"), args);
    let number = caller.data_mut().next();
    match name {
        protocol::NEXT => results.fill(Val::I32(number)),
        protocol::ECHO => results.copy_from_slice(args),
        protocol::POKE => poke(caller.as_context_mut(), number),
        protocol::THROW if number & 1 != 0 => {
            let ty = ExnType::from_tag_type(&tag.ty(&caller))?;
            let allocator = ExnRefPre::new(&mut caller, ty);
            let exception = ExnRef::new(&mut caller, &allocator, &tag, &[Val::I32(number)])?;
            return caller.as_context_mut().throw(exception);
        }
        protocol::REENTER => {
            if let Some(callback) = caller.data_mut().callback.take() {
                let outcome = callback.call(&mut caller, &[], &mut []);
                caller.data_mut().callback = Some(callback);
                outcome?;
            }
        }
        _ => {}
    }
    Ok(())
}

fn poke(mut store: StoreContextMut<'_, Host>, number: i32) {
    for (_, item) in store.data().shared.clone() {
        match item {
            Extern::Memory(memory) => memory.data_mut(&mut store)[number as usize & 1055] ^= 0x5a,
            // A global refuses a value of another type, and an immutable one any.
            Extern::Global(global) => {
                _ = global
                    .set(&mut store, Val::I32(number))
                    .or_else(|_| global.set(&mut store, Val::I64(number.into())));
            }
            _ => {}
        }
    }
}

/// The events of a step, the state that it left, and how it ended.
fn finish_step(store: &mut Store<Host>, outcome: wasmtime::Result<()>) -> String {
    for (name, item) in store.data().shared.clone() {
        let (mut text, mut values) = (name, Vec::new());
        match item {
            Extern::Memory(memory) => {
                write_changes(&mut Vec::new(), memory.data(&*store), usize::MAX, &mut text)
            }
            Extern::Global(global) => values.push(global.get(&mut *store)),
            Extern::Table(table) => values.push(Val::I64(table.size(&*store) as i64)),
            _ => continue,
        }
        store.data_mut().note(&text, &values);
    }
    store.take_pending_exception();
    let ending = match outcome.as_ref().map_err(|error| (error, error.downcast_ref::<Trap>())) {
        Ok(()) => "return",
        Err((_, Some(Trap::OutOfFuel | Trap::StackOverflow))) => CUT,
        Err((_, Some(_))) => TRAP,
        Err((error, None)) if error.is::<ThrownException>() => "throw",
        Err((error, None)) => return format!("{REFUSED}: {error:#}"),
    };
    std::mem::take(&mut store.data_mut().events) + ending
}
