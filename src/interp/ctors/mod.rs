//! Runs a module's start-up code ahead of time, and stores the state that it leaves in the module.
//!
//! A copy of the module runs with *fences* in place of all that depends on the host, and with a
//! *mark* wherever the rest could be left for later. A fence may come in the middle of a statement,
//! so the run is then repeated up to the last mark, which is where the snapshot is taken.

mod fences;
mod objects;
mod probes;
mod replay;
mod snapshot;

use wasm_hone_ir::{FuncId, Item, Module};

use crate::Error;
use replay::{Mark, Rehearsal};

/// Evaluates constructors: the exports that the host calls first, once each and in order.
///
/// The start function runs before them. Evaluation stops before the first top-level statement that
/// calls an import, uses an imported item, changes a table, traps or throws; the constructor then
/// keeps that statement and the ones after it.
///
/// ```
/// # use wasm_hone_interp::Ctors;
/// # use wasm_hone_ir::{Body, Export, Func, Item, Module, Type};
/// let (mut module, mut body) = (Module::new(), Body::new(&[]));
/// let root = body.block(Type::VOID, &[]);
/// body.set_root(root);
/// let init = module.funcs.add(Func::new(module.types.add_func(&[], &[]), body));
/// module.exports.push(Export::new("init", Item::Func(init)));
///
/// assert_eq!(Ctors::new(["init"]).evaluate(&mut module)?.completed, 1);
/// assert!(module.exports.is_empty());
/// # Ok::<(), wasm_hone_interp::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Ctors {
    names: Vec<String>,
    kept: Vec<String>,
    ignore_external_input: bool,
    fuel: u64,
}

/// How far [`Ctors::evaluate`] got.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Evaluated {
    /// How many of the constructors were evaluated to their end.
    pub completed: usize,
    /// Whether a part of the next one was.
    pub is_next_begun: bool,
    /// Why the rest was not, if there is a rest.
    pub stopped_by: Option<String>,
}

fn strings(names: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<String> {
    names.into_iter().map(|name| name.as_ref().into()).collect()
}

impl Ctors {
    /// The fuel that all of the constructors together have, unless [`fuel`](Self::fuel) says otherwise.
    pub const DEFAULT_FUEL: u64 = 200_000_000;

    /// The constructors that are exported under `names`.
    pub fn new(names: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        Self {
            names: strings(names),
            kept: Vec::new(),
            ignore_external_input: false,
            fuel: Self::DEFAULT_FUEL,
        }
    }

    /// Keeps these constructors exported once they are evaluated; they then only return their
    /// results. The exports of the others are removed.
    pub fn keep_exports(self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        Self { kept: strings(names), ..self }
    }

    /// Assumes that WASI has no arguments and no environment, and that constructors are given zeros.
    pub fn ignore_external_input(self, on: bool) -> Self {
        Self { ignore_external_input: on, ..self }
    }

    /// Sets the fuel, as [`Bounds::fuel`](crate::Bounds::fuel) counts it.
    pub fn fuel(self, fuel: u64) -> Self {
        Self { fuel, ..self }
    }

    /// Evaluates as much as can be. What is then unused stays in `module`, for passes to remove.
    ///
    /// # Errors
    /// If a name is not that of an exported function, or is given twice.
    pub fn evaluate(&self, module: &mut Module) -> Result<Evaluated, Error> {
        let funcs = self.find(module)?;
        let rehearsal = Rehearsal::new(module, &funcs, self);
        let (marks, mut ending) = rehearsal.run(usize::MAX);
        let mut stopped_by = ending.as_ref().err().map(Error::to_string);

        // A state that cannot be stored seldom clears up within a constructor, so only the ends of
        // earlier ones are tried after it.
        let is_worth_trying =
            |&(count, mark): &(usize, &Mark)| count + 1 == marks.len() || mark.resume.is_none();
        for (count, mark) in marks.iter().enumerate().rev().filter(is_worth_trying) {
            let state = ending.or_else(|_| rehearsal.run(count + 1).1);
            match state.and_then(|state| snapshot::take(module, &rehearsal, &state, *mark)) {
                Ok(evaluated) => {
                    *module = evaluated;
                    return Ok(Evaluated {
                        completed: mark.completed,
                        is_next_begun: mark.resume.is_some(),
                        stopped_by,
                    });
                }
                Err(reason) => {
                    stopped_by = Some(reason.to_string());
                    ending = Err(reason);
                }
            }
        }
        Ok(Evaluated { completed: 0, is_next_begun: false, stopped_by })
    }

    fn find(&self, module: &Module) -> Result<Vec<FuncId>, Error> {
        let find = |(position, name): (usize, &String)| match module.export(name) {
            _ if self.names[..position].contains(name) => {
                Err(Error::Link(format!("the constructor {name:?} is named twice")))
            }
            Some(Item::Func(func)) => Ok(func),
            _ => Err(Error::Link(format!("no function is exported as {name:?}"))),
        };
        self.names.iter().enumerate().map(find).collect()
    }
}
