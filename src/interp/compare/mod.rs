//! Runs two modules alike, and compares all that a host could see.

mod log;
mod stubs;

use std::cell::RefCell;
use std::rc::Rc;

use wasm_hone_ir::Module;

use crate::{Bound, Bounds, Error, Extern, FuncAddr, Instance, Latitude, Store, Value};
use log::{Entry, Log};
use stubs::{Stubs, sample};

/// How often each function is called: first with zeros, then with edge values.
const ROUNDS: u64 = 3;

/// A call that used less than this fraction of its fuel cannot rightly use all of it after a change.
const QUICK_SHARE: u64 = 1000;

/// What [`compare`] found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Comparison {
    /// Both modules did the same.
    #[non_exhaustive]
    Same {
        /// How many calls to exports were made in each.
        calls: usize,
    },
    /// Both did the same as far as they could be compared; this says what came in the way.
    Inconclusive(String),
    /// This says where they first differed, and how.
    Different(String),
}

/// Instantiates both modules with stubs for their imports, calls each function that `before` exports
/// a few times, and compares results, traps, exceptions, calls to imports, and at the end the
/// memories, tables and globals that are imported or exported.
///
/// Each call has the fuel of `bounds`. One trap is as good as another, as is one quiet NaN once
/// arithmetic has made any.
pub fn compare(before: &Module, after: &Module, bounds: Bounds) -> Comparison {
    let exports: Vec<&str> = before.exports.iter().map(|export| export.name.as_str()).collect();
    let first = Run::of(before, &exports, bounds, None);
    let second = Run::of(after, &exports, bounds, Some(first.log.lenient_from));
    let (old, new) = (&first.log.entries, &second.log.entries);
    let at = old.iter().zip(new).take_while(|(old, new)| old.text == new.text).count();
    if at == old.len() && at == new.len() {
        return first.stop.or(second.stop).map_or(Comparison::Same { calls: first.calls }, inconclusive);
    }
    if let (None, Some(stop)) = (old.get(at), first.stop) {
        return inconclusive(stop);
    }
    let latitude = old.get(at).map_or(Latitude::default(), |entry| entry.latitude);
    if latitude.exposed_nan || latitude.relaxed_simd {
        return Comparison::Inconclusive(
            "they differ after a NaN's bits or relaxed SIMD left a choice".into(),
        );
    }
    let was_quick = |entries: &[Entry]| {
        entries.iter().find_map(|entry| entry.fuel_used).is_some_and(|used| used < bounds.fuel / QUICK_SHARE)
    };
    let now = match (new.get(at), second.stop) {
        (Some(entry), _) => &entry.text,
        (None, Some(Error::Exhausted(Bound::Fuel))) if was_quick(&old[at..]) => "it does not end",
        (None, Some(stop)) => return inconclusive(stop),
        (None, None) => "nothing",
    };
    let then = old.get(at).map_or("nothing", |entry| &entry.text);
    let call =
        old[..at].iter().rev().find(|entry| entry.fuel_used.is_some() || entry.text.starts_with("call "));
    let context = call
        .filter(|entry| entry.fuel_used.is_none())
        .map_or(String::new(), |entry| format!("in the {}: ", entry.text));
    Comparison::Different(format!("{context}before, {then}; after, {now}"))
}

fn inconclusive(stop: Error) -> Comparison {
    Comparison::Inconclusive(stop.to_string())
}

struct Run {
    log: Log,
    calls: usize,
    /// What ended the run early, if that says nothing about the module's behaviour.
    stop: Option<Error>,
}

impl Run {
    fn of(module: &Module, exports: &[&str], bounds: Bounds, lenient_from: Option<usize>) -> Self {
        let log = Rc::new(RefCell::new(Log::new(lenient_from)));
        let mut driver =
            Driver { store: Store::with_bounds(bounds), log: log.clone(), fuel: bounds.fuel, calls: 0 };
        let stop = driver.drive(module, exports).err();
        Self { log: log.replace(Log::new(None)), calls: driver.calls, stop }
    }
}

struct Driver {
    store: Store,
    log: Rc<RefCell<Log>>,
    fuel: u64,
    calls: usize,
}

impl Driver {
    fn drive(&mut self, module: &Module, exports: &[&str]) -> Result<(), Error> {
        let mut stubs = Stubs::new(self.log.clone());
        let instance = self.store.instantiate_with(module, |store, import, ty| stubs.make(store, import, ty));
        match instance {
            Ok(instance) => {
                self.log.borrow_mut().end(&self.store, "instantiation succeeds".into(), self.fuel);
                self.use_exports(&instance, exports)?;
            }
            Err(error) => self.log.borrow_mut().fail(&self.store, error, self.fuel)?,
        }
        stubs.log_changes(&self.store);
        Ok(())
    }

    fn use_exports(&mut self, instance: &Instance, exports: &[&str]) -> Result<(), Error> {
        let items: Vec<_> = exports.iter().map(|&name| (name, instance.export(name))).collect();
        for &(name, item) in &items {
            if let Some(Extern::Tag(tag)) = item {
                self.log.borrow_mut().name_tag(tag, format!("{name:?}"));
            }
        }
        for round in 0..ROUNDS {
            for &(name, item) in &items {
                if let Some(Extern::Func(func)) = item {
                    self.call(name, func, round)?;
                }
            }
        }
        for (name, item) in items {
            let mut log = self.log.borrow_mut();
            let state = item.map_or("missing".into(), |item| log.state(&self.store, item));
            log.add(&self.store, format!("the export {name:?} is {state}"));
        }
        Ok(())
    }

    /// Calls `func`, unless it takes a reference that the host cannot make.
    fn call(&mut self, name: &str, func: FuncAddr, round: u64) -> Result<(), Error> {
        let ty = self.store.signature(func).clone();
        let argument =
            |(position, &ty)| sample(&self.store, ty, (round > 0).then_some((name, round, position)));
        let Some(args) = ty.params.iter().enumerate().map(argument).collect::<Option<Vec<Value>>>() else {
            return Ok(());
        };
        let shown: Vec<String> = args.iter().map(Value::to_string).collect();
        self.log.borrow_mut().add(&self.store, format!("call of {name:?} with [{}]", shown.join(", ")));
        self.calls += 1;
        self.store.set_fuel(self.fuel);
        let ending = self.store.call(func, &args);
        let mut log = self.log.borrow_mut();
        match ending {
            Ok(results) => {
                let results = log.values(&self.store, &results, &ty.results);
                log.end(&self.store, format!("it returns {results}"), self.fuel);
                Ok(())
            }
            Err(error) => log.fail(&self.store, error, self.fuel),
        }
    }
}
