//! The state of a script, and what each directive does to it.

use std::collections::HashMap;
use std::rc::Rc;

use wasm_hone::Options;
use wasm_hone_formats::StandardText;
use wasm_hone_interp::{Bound, Error, Imports, Instance, JsStrings, Store, Trap, Value};
use wasm_hone_ir::Module;
use wast::token::{Id, Span};
use wast::{QuoteWat, WastDirective, WastExecute, WastRet};

use super::{Checked, Miss, fail, modules, spectest, values};

/// How an action that could be started ended.
type Ending = Result<Vec<Value>, Error>;

/// Modules or instances by name. The latest is also under no name.
struct Named<T>(HashMap<Option<String>, T>);

impl<T: Clone> Named<T> {
    /// Records what a directive made. After a failure, what it would have replaced is gone too.
    fn set(&mut self, id: Option<Id<'_>>, made: Checked<T>) -> Checked<T> {
        for key in [None, id.map(|id| id.name().to_owned())] {
            match &made {
                Ok(value) => self.0.insert(key, value.clone()),
                Err(_) => self.0.remove(&key),
            };
        }
        made
    }

    fn get(&self, id: Option<Id<'_>>) -> Checked<T> {
        let name = id.map(|id| id.name().to_owned());
        match self.0.get(&name) {
            Some(value) => Ok(value.clone()),
            None => {
                fail(name.map_or("there is no current module".into(), |name| {
                    format!("there is no module ${name}")
                }))
            }
        }
    }
}

pub(super) struct Runner<'a> {
    text: &'a StandardText<'a>,
    options: Option<&'a Options>,
    fuel: u64,
    store: Store,
    imports: Imports,
    modules: Named<Rc<Module>>,
    instances: Named<Instance>,
}

impl<'a> Runner<'a> {
    pub(super) fn new(text: &'a StandardText<'a>, options: Option<&'a Options>, fuel: u64) -> Checked<Self> {
        let mut store = Store::new();
        let imports = spectest::define(&mut store)?;
        let (modules, instances) = (Named(HashMap::new()), Named(HashMap::new()));
        Ok(Self { text, options, fuel, store, imports, modules, instances })
    }

    pub(super) fn run_all(
        &mut self,
        directives: Vec<WastDirective<'_>>,
        report: &mut dyn FnMut(Span, Checked),
    ) {
        for directive in directives {
            self.store.set_fuel(self.fuel);
            if let WastDirective::Thread(thread) = directive {
                // Running a thread to its end at once is one of the allowed schedules.
                let outside = (self.imports.clone(), self.instances.0.clone());
                self.run_all(thread.directives, report);
                (self.imports, self.instances.0) = outside;
            } else {
                report(directive.span(), self.run(directive));
            }
        }
    }

    fn run(&mut self, directive: WastDirective<'_>) -> Checked {
        use WastDirective::*;
        let is_custom = matches!(directive, AssertMalformedCustom { .. } | AssertInvalidCustom { .. });
        match directive {
            Module(module) => {
                let id = module.name();
                let module = self.define(module);
                self.start(id, module)
            }
            ModuleDefinition(module) => self.define(module).map(drop),
            ModuleInstance { instance, module, .. } => self.start(instance, self.modules.get(module)),
            Register { name, module, .. } => {
                self.imports.define_instance(name, &self.instances.get(module)?);
                Ok(())
            }
            Invoke(call) => self.execute(WastExecute::Invoke(call))?.map(drop).map_err(unexpected),
            AssertReturn { exec, results, .. } => self.assert_return(exec, &results),
            AssertTrap { exec, message, .. } => match self.execute(exec)? {
                // An optimization may replace one trap with another.
                Err(Error::Trap(trap)) if self.options.is_some() || is_described(trap, message) => Ok(()),
                ending => mismatch(&format!("the trap {message:?}"), ending),
            },
            AssertException { exec, .. } => match self.execute(exec)? {
                Err(Error::Exception(_)) => Ok(()),
                ending => mismatch("an exception", ending),
            },
            AssertExhaustion { call, message, .. } => {
                self.assert_exhaustion(WastExecute::Invoke(call), message)
            }
            AssertSuspension { exec, .. } => mismatch("a suspension", self.execute(exec)?),
            AssertUnlinkable { module, message, .. } => {
                self.assert_unlinkable(QuoteWat::Wat(module), message)
            }
            AssertMalformed { mut module, message, .. }
            | AssertInvalid { mut module, message, .. }
            | AssertMalformedCustom { mut module, message, .. }
            | AssertInvalidCustom { mut module, message, .. } => {
                match modules::encode(self.text, &mut module) {
                    Ok(binary) => modules::expect_refusal(&binary, is_custom, message),
                    Err(_) => Ok(()),
                }
            }
            Thread(_) | Wait { .. } => Ok(()),
        }
    }

    fn load(&self, mut module: QuoteWat<'_>) -> Checked<Module> {
        modules::load(&modules::encode(self.text, &mut module)?, self.options)
    }

    fn define(&mut self, module: QuoteWat<'_>) -> Checked<Rc<Module>> {
        self.modules.set(module.name(), self.load(module).map(Rc::new))
    }

    fn start(&mut self, id: Option<Id<'_>>, module: Checked<Rc<Module>>) -> Checked {
        let instance = module.and_then(|module| self.instantiate(&module).map_err(unexpected));
        self.instances.set(id, instance).map(drop)
    }

    fn instantiate(&mut self, module: &Module) -> Result<Instance, Error> {
        let strings = JsStrings::of(module);
        self.store.instantiate_with(module, |store, import, ty| {
            match self.imports.get(&import.module, &import.name) {
                None => strings.resolve(store, import, ty),
                registered => Ok(registered),
            }
        })
    }

    fn execute(&mut self, action: WastExecute<'_>) -> Checked<Ending> {
        Ok(match action {
            WastExecute::Invoke(call) => {
                let args = call.args.iter().map(values::argument).collect::<Checked<Vec<_>>>()?;
                self.instances.get(call.module)?.call(&mut self.store, call.name, &args)
            }
            WastExecute::Get { module, global, .. } => {
                Ok(vec![self.store.global(self.instances.get(module)?.global(global)?)])
            }
            WastExecute::Wat(module) => {
                let module = self.load(QuoteWat::Wat(module))?;
                self.instantiate(&module).map(|_| Vec::new())
            }
        })
    }

    fn assert_return(&mut self, action: WastExecute<'_>, expected: &[WastRet<'_>]) -> Checked {
        match self.execute(action)? {
            Ok(results) if values::all_match(&self.store, &results, expected) => Ok(()),
            ending => mismatch(&values::describe_expected(expected), ending),
        }
    }

    fn assert_exhaustion(&mut self, action: WastExecute<'_>, message: &str) -> Checked {
        let bound = if message.contains("fuel") { Bound::Fuel } else { Bound::CallDepth };
        match self.execute(action)? {
            Err(Error::Exhausted(reached)) if reached == bound => Ok(()),
            Ok(_) | Err(Error::Exhausted(_)) if bound == Bound::CallDepth && self.options.is_some() => {
                Err(Miss::Skipped("an optimization may change the depth of the stack".into()))
            }
            ending => mismatch(&format!("\"{bound}\""), ending),
        }
    }

    fn assert_unlinkable(&mut self, mut module: QuoteWat<'_>, message: &str) -> Checked {
        let mut binary = modules::encode(self.text, &mut module)?;
        if self.options.is_some() {
            binary = modules::keep_imports(&binary)?;
        }
        match self.instantiate(&modules::load(&binary, self.options)?) {
            Err(Error::Link(reason)) if reason.contains(message) => Ok(()),
            ending => mismatch(&format!("the link error {message:?}"), ending.map(|_| Vec::new())),
        }
    }
}

/// Scripts may shorten a trap's message, add an index to it, or say what kind of reference was null.
fn is_described(trap: Trap, message: &str) -> bool {
    let ours = trap.to_string();
    ours.contains(message) || message.starts_with(&ours) || trap == Trap::Null && message.contains("null")
}

fn unexpected(error: Error) -> Miss {
    match error {
        Error::Unsupported(_) => Miss::Skipped(error.to_string()),
        _ => error.into(),
    }
}

fn mismatch(expected: &str, ending: Ending) -> Checked {
    match ending {
        Ok(results) => fail(format!("expected {expected}, but got {}", values::describe(&results))),
        Err(error @ Error::Unsupported(_)) => Err(unexpected(error)),
        Err(error) => fail(format!("expected {expected}, but got {error}")),
    }
}
