//! Runs a module in our own interpreter.

use std::cell::RefCell;
use std::rc::Rc;

use wasm_hone_interp::{Contents, Error, Event, FuncAddr, Instance, JsStrings, Ref, Store, Value};
use wasm_hone_ir::Module;

use super::wasi::{self, Wasi};
use super::{Engine, Stop, arguments};
use crate::failure::tell;

/// Deeper calls are traced at this depth, so that the trace of a recursion grows only linearly.
const DEEPEST_INDENT: usize = 40;

struct Interpreter {
    store: Store,
    instance: Instance,
}

pub(super) fn instantiate(
    module: &Module,
    wasi: Wasi,
    fuel: Option<u64>,
    trace: bool,
) -> Result<Box<dyn Engine>, Stop> {
    let mut store = Store::new();
    store.set_fuel(fuel.unwrap_or(u64::MAX));
    if trace {
        store.trace(print_event);
    }
    let (wasi, strings) = (Rc::new(RefCell::new(wasi)), JsStrings::of(module));
    let instance = store.instantiate_with(module, |store, import, ty| match wasi::find(import) {
        Some(function) => Ok(Some(bind(store, wasi.clone(), function).into())),
        None => strings.resolve(store, import, ty),
    })?;
    Ok(Box::new(Interpreter { store, instance }))
}

fn bind(store: &mut Store, wasi: Rc<RefCell<Wasi>>, function: &'static wasi::Function) -> FuncAddr {
    store.add_func(function.params, function.results(), move |caller, args| {
        let args: Vec<u64> = args.iter().filter_map(|arg| arg.literal()?.unsigned()).collect();
        let memory = match caller.instance().and_then(|instance| instance.memory("memory")) {
            Ok(memory) => caller.memory_mut(memory),
            Err(_) => &mut [],
        };
        Ok(vec![Value::I32(function.call(&mut wasi.borrow_mut(), memory, &args).map_err(Error::host)?)])
    })
}

fn print_event(depth: usize, event: Event<'_>) {
    let indent = 2 * depth.min(DEEPEST_INDENT);
    let line = match event {
        Event::Call(name, args) => format!("> {}({})", name.escape_debug(), arguments::list(args)),
        Event::Return(name, results) => format!("< {} {}", name.escape_debug(), arguments::list(results)),
        _ => return,
    };
    tell(format!("{:indent$}{}", "", line.trim_end()));
}

impl Engine for Interpreter {
    fn call(&mut self, name: &str, args: &[Value]) -> Result<Vec<String>, Stop> {
        let results = self.instance.call(&mut self.store, name, args)?;
        let show = |value: Value| match value {
            Value::Ref(Ref::Object(object)) if let Contents::String(units) = self.store.contents(object) => {
                format!("{:?}", String::from_utf16_lossy(&units))
            }
            _ => value.to_string(),
        };
        Ok(results.into_iter().map(show).collect())
    }
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        match &error {
            Error::Host(reason) if let Some(&exit) = reason.downcast_ref() => Self::Exit(exit),
            _ => Self::Failed(error.to_string()),
        }
    }
}
