//! Runs a module in the interpreter, and writes down all that a host can see.
//!
//! A run is a series of steps: instantiation, then calls to exports and to functions that the
//! module has handed out. The host is a function of the seed, so two modules that behave alike
//! have the same trace.

mod host;
mod pause;
pub(crate) mod protocol;
mod shared;
mod values;

use std::rc::Rc;

use wasm_hone_interp::{Bound, Bounds, Error, Extern, FuncAddr, Instance, JsStrings, Store};
use wasm_hone_ir::Module;

use host::Host;
#[cfg(feature = "wasmtime")]
pub(crate) use shared::write_changes;
pub(crate) use values::any_number;
use values::zeros;

/// How deeply calls may nest before optimization, and after it.
pub(crate) const ORIGINAL_DEPTH: usize = 40;
pub(crate) const OPTIMIZED_DEPTH: usize = 200;
const MOST_EXPORT_CALLS: usize = 16;
const MOST_ESCAPED_CALLS: usize = 6;

/// How to run a module.
#[derive(Clone, Copy)]
pub(crate) struct Setup<'a> {
    pub(crate) seed: u64,
    /// The exports to call and to watch.
    pub(crate) exports: &'a [String],
    /// An export to call once, with zeros, as a part of instantiation.
    pub(crate) constructor: Option<&'a str>,
    /// The fuel for each step, by its position. There are no more steps than it has fuel for.
    pub(crate) fuel: &'a dyn Fn(usize) -> Option<u64>,
    pub(crate) call_depth: usize,
    /// Whether the host neither looks inside nor calls the references that it is given.
    pub(crate) closed_world: bool,
    pub(crate) zero_filled_memory: bool,
    /// Whether the host leaves tables alone: rewinding an indirect call reads its table again.
    pub(crate) fixed_tables: bool,
    /// Whether the host uses its freedom: imports of one type are one item, memories and tables are larger
    /// than they must be, and it grows memories.
    pub(crate) takes_liberties: bool,
    /// Whether to unwind and rewind at every import, through Asyncify's exports.
    pub(crate) pauses: bool,
}

/// What happened in one step.
pub(crate) struct Step {
    pub(crate) text: String,
    pub(crate) trapped: bool,
    /// Whether, by its end, the specification allowed another outcome because of NaN bits.
    pub(crate) exposed_nan: bool,
}

#[derive(Default)]
pub(crate) struct Trace {
    pub(crate) steps: Vec<Step>,
    /// Why the step after the last could not be finished, if one could not.
    pub(crate) cut: Option<&'static str>,
}

pub(crate) const OUT_OF_FUEL: &str = "out of fuel";
pub(crate) const TOO_DEEP: &str = "calls nest too deeply";
pub(crate) const TOO_LARGE: &str = "out of memory";

struct Run<'a> {
    setup: Setup<'a>,
    store: Store,
    host: Rc<Host>,
    trace: Trace,
}

pub(crate) fn observe(module: &Module, setup: Setup<'_>) -> Trace {
    let mut bounds = Bounds::default();
    (bounds.call_depth, bounds.memory_bytes, bounds.heap_bytes) = (setup.call_depth, 1 << 20, 4 << 20);
    let mut store = Store::with_bounds(bounds);
    let host = Rc::new(Host::new(&mut store, setup));
    let mut run = Run { setup, store, host, trace: Trace::default() };
    run.all_steps(module);
    run.trace
}

impl Run<'_> {
    fn all_steps(&mut self, module: &Module) -> Option<()> {
        let mut instance: Option<Instance> = None;
        let Setup { exports, constructor, .. } = self.setup;
        self.step(|store, host| {
            let builtins = JsStrings::of(module);
            let made = store.instantiate_with(module, |store, import, ty| {
                match builtins.resolve(store, import, ty)? {
                    None => host.provide(store, import, ty),
                    builtin => Ok(builtin),
                }
            })?;
            host.adopt(&made, exports);
            let constructor = constructor.map(|name| made.func(name)).transpose()?;
            instance = Some(made);
            constructor.map_or(Ok(Vec::new()), |func| store.call(func, &zeros(&store.signature(func).params)))
        })?;
        let instance = instance?;
        let funcs = exports.iter().filter_map(|name| match instance.export(name) {
            Some(Extern::Func(func)) => Some((name.as_str(), func)),
            _ => None,
        });
        let funcs: Vec<_> = funcs.collect();
        for &(name, func) in funcs.iter().cycle().take(MOST_EXPORT_CALLS.min(3 * funcs.len())) {
            self.call(name, func)?;
        }
        let escaped = self.host.escaped_funcs(&self.store);
        escaped.into_iter().take(MOST_ESCAPED_CALLS).try_for_each(|func| self.call("a reference", func))
    }

    fn call(&mut self, name: &str, func: FuncAddr) -> Option<()> {
        self.step(|store, host| {
            if host.roll().percent(30) {
                host.poke(store);
            }
            let params = store.signature(func).params.clone();
            let Some(args) = host.make_all(store, &params) else { return Ok(Vec::new()) };
            host.note(store, format_args!("call {name}"), &args);
            host.call(store, func, &args)
        })
    }

    /// Runs and records one step, and returns whether more may follow.
    fn step(
        &mut self,
        action: impl FnOnce(&mut Store, &Rc<Host>) -> Result<Vec<wasm_hone_interp::Value>, Error>,
    ) -> Option<()> {
        self.store.set_fuel((self.setup.fuel)(self.trace.steps.len())?);
        let outcome = action(&mut self.store, &self.host);
        self.trace.cut = match &outcome {
            _ if self.store.latitude().refused_growth => Some(TOO_LARGE),
            Ok(_) | Err(Error::Trap(_) | Error::Exception(_) | Error::Host(_)) => None,
            Err(Error::Exhausted(Bound::Fuel)) => Some(OUT_OF_FUEL),
            Err(Error::Exhausted(Bound::CallDepth)) => Some(TOO_DEEP),
            Err(Error::Exhausted(_)) => Some(TOO_LARGE),
            Err(Error::Unsupported(_)) => Some("stack switching"),
            Err(_) => Some("the host cannot make a value that is needed"),
        };
        if self.trace.cut.is_some() {
            return None;
        }
        let (store, host) = (&self.store, &self.host);
        match &outcome {
            Ok(results) => host.note(store, format_args!("return"), results),
            Err(Error::Exception(thrown)) => {
                host.note(store, format_args!("throw"), &[values::object(*thrown)])
            }
            Err(Error::Trap(_)) => host.note(store, format_args!("trap"), &[]),
            Err(other) => host.note(store, format_args!("{other}"), &[]),
        }
        host.note_changes(store, true);
        let (trapped, exposed_nan) = (matches!(outcome, Err(Error::Trap(_))), store.latitude().exposed_nan);
        self.trace.steps.push(Step { text: host.take_notes(), trapped, exposed_nan });
        Some(())
    }
}
