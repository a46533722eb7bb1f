//! Runs a module in Wasmtime, with the same WASI as the interpreter has.

use wasm_hone_formats::{self as formats, WriteOptions};
use wasm_hone_interp::{Ref, Value};
use wasm_hone_ir::{Module, Type};
use wasmtime::{Caller, Config, Error, Extern, Func, FuncType, Instance, Store, Val, ValType};

use super::wasi::{self, Wasi};
use super::{Engine, Stop};

struct Jit {
    store: Store<Wasi>,
    instance: Instance,
}

pub(super) fn instantiate(module: &Module, wasi: Wasi) -> Result<Box<dyn Engine>, Stop> {
    let mut config = Config::new();
    config.wasm_function_references(true).wasm_gc(true).wasm_exceptions(true);
    config.wasm_custom_page_sizes(true).wasm_wide_arithmetic(true).shared_memory(true);
    let mut store = Store::new(&wasmtime::Engine::new(&config)?, wasi);
    let mut imports = Vec::new();
    for (import, _) in module.imports() {
        let unknown = || Stop::Failed(format!("unknown import {:?} {:?}", import.module, import.name));
        imports.push(bind(&mut store, wasi::find(import).ok_or_else(unknown)?).into());
    }
    let compiled =
        wasmtime::Module::new(store.engine(), formats::write_binary(module, &WriteOptions::default()))?;
    let instance = Instance::new(&mut store, &compiled, &imports)?;
    Ok(Box::new(Jit { store, instance }))
}

fn bind(store: &mut Store<Wasi>, function: &'static wasi::Function) -> Func {
    let convert = |types: &'static [Type]| {
        types.iter().map(|&ty| if ty == Type::I64 { ValType::I64 } else { ValType::I32 })
    };
    let ty = FuncType::new(store.engine(), convert(function.params), convert(function.results()));
    Func::new(store, ty, move |mut caller: Caller<'_, Wasi>, args, results| {
        let unsigned =
            |arg: &Val| arg.i32().map(|bits| u64::from(bits as u32)).or(arg.i64().map(|bits| bits as u64));
        let args: Vec<u64> = args.iter().filter_map(unsigned).collect();
        let errno = match caller.get_export("memory").and_then(Extern::into_memory) {
            Some(memory) => {
                let (bytes, wasi) = memory.data_and_store_mut(&mut caller);
                function.call(wasi, bytes, &args)
            }
            None => function.call(caller.data_mut(), &mut [], &args),
        };
        results.fill(Val::I32(errno.map_err(Error::new)?));
        Ok(())
    })
}

impl Engine for Jit {
    fn call(&mut self, name: &str, args: &[Value]) -> Result<Vec<String>, Stop> {
        let func = self.instance.get_func(&mut self.store, name).expect("the caller found the export");
        let ty = func.ty(&self.store);
        let convert = |(&arg, ty): (&Value, ValType)| match arg {
            Value::I32(value) => Some(Val::I32(value)),
            Value::I64(value) => Some(Val::I64(value)),
            Value::F32(bits) => Some(Val::F32(bits)),
            Value::F64(bits) => Some(Val::F64(bits)),
            Value::V128(bits) => Some(Val::V128(bits.into())),
            Value::Ref(_) => Val::default_for_ty(&ty),
        };
        let args: Vec<Val> = args.iter().zip(ty.params()).filter_map(convert).collect();
        let mut results = vec![Val::I32(0); ty.results().len()];
        func.call(&mut self.store, &args, &mut results)?;
        Ok(results.into_iter().map(|result| self.show(result)).collect())
    }
}

impl Jit {
    fn show(&self, result: Val) -> String {
        let value = match result {
            Val::I32(value) => Value::I32(value),
            Val::I64(value) => Value::I64(value),
            Val::F32(bits) => Value::F32(bits),
            Val::F64(bits) => Value::F64(bits),
            Val::V128(bits) => Value::V128(bits.as_u128()),
            Val::AnyRef(Some(any)) if let Ok(Some(small)) = any.as_i31(&self.store) => {
                Ref::I31(small.get_i32()).into()
            }
            Val::FuncRef(Some(_)) => return "(ref.func)".into(),
            _ if result.ref_().is_some_and(|reference| reference.is_null()) => Value::NULL,
            _ => return "(object)".into(),
        };
        value.to_string()
    }
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        match (error.downcast_ref(), error.downcast_ref::<wasmtime::Trap>()) {
            (Some(&exit), _) => Self::Exit(exit),
            // These two are worded as the interpreter words them.
            (_, Some(trap)) => Self::Failed(trap.to_string().replacen("wasm trap", "trap", 1)),
            _ if error.is::<wasmtime::ThrownException>() => Self::Failed("uncaught exception".into()),
            _ => Self::Failed(format!("{error:#}")),
        }
    }
}
