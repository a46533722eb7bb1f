//! Imports for any module. What they give depends on names and on the log alone, so it is the same
//! however the module's imports are ordered, merged or removed.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::hash::Hash;
use std::rc::Rc;

use wasm_hone_ir::{Import, Type, TypeId};

use super::log::{Log, hash};
use crate::{Error, Extern, ExternType, FuncAddr, Ref, Store, Value};

/// The fuel that a logged call burns, which bounds the size of the log.
const CALL_FUEL: u64 = 100;
/// How many bytes of an imported memory start as other than zero.
const DIRTY_BYTES: usize = 1024;

pub(super) struct Stubs {
    log: Rc<RefCell<Log>>,
    /// Each stub under its import's names, with the state that it started in.
    made: BTreeMap<String, Vec<(Extern, String)>>,
}

impl Stubs {
    pub fn new(log: Rc<RefCell<Log>>) -> Self {
        Self { log, made: BTreeMap::new() }
    }

    pub fn make(
        &mut self,
        store: &mut Store,
        import: &Import,
        ty: ExternType<'_>,
    ) -> Result<Option<Extern>, Error> {
        let name = format!("{:?} {:?}", import.module, import.name);
        // As in a real host, imports with the same names are the same thing.
        let mut namesakes = self.made.get(&name).into_iter().flatten().map(|&(stub, _)| stub);
        if let Some(stub) = namesakes.find(|&stub| store.satisfies(stub, ty)) {
            return Ok(Some(stub));
        }
        let stub = match ty {
            ExternType::Func(ty) => self.func(store, ty, name.clone()).into(),
            ExternType::Global { ty, mutable } => {
                let value = first_value(store, ty)?;
                store.add_global(ty, mutable, value)?.into()
            }
            ExternType::Table { element, limits } => {
                let value = first_value(store, element)?.reference().unwrap_or(Ref::Null);
                store.add_table(element, limits, value)?.into()
            }
            ExternType::Memory(ty) => {
                let memory = store.add_memory(ty)?;
                store.memory_mut(memory).iter_mut().take(DIRTY_BYTES).for_each(|byte| *byte = 0x11);
                memory.into()
            }
            ExternType::Tag(ty) => {
                let tag = store.add_tag_of_type(ty);
                self.log.borrow_mut().name_tag(tag, name.clone());
                tag.into()
            }
        };
        let state = self.log.borrow_mut().state(store, stub);
        self.made.entry(name).or_default().push((stub, state));
        Ok(Some(stub))
    }

    fn func(&self, store: &mut Store, ty: TypeId, name: String) -> FuncAddr {
        let (log, signature) = (self.log.clone(), store.types().func(ty).clone());
        store.add_func_of_type(ty, move |store, args| {
            store.burn(CALL_FUEL)?;
            let mut log = log.borrow_mut();
            let args = log.values(store, args, &signature.params);
            log.add(store, format!("it calls the import {name} with {args}"));
            let result = |(position, &ty)| {
                sample(store, ty, Some((log.entries.len(), position))).ok_or_else(|| unmakeable(ty))
            };
            signature.results.iter().enumerate().map(result).collect()
        })
    }

    /// Logs the state of each stub that changed. One that did not may have been removed as unused.
    pub fn log_changes(&self, store: &Store) {
        let mut log = self.log.borrow_mut();
        for (name, stubs) in &self.made {
            for (stub, first) in stubs {
                let state = log.state(store, *stub);
                if state != *first {
                    log.add(store, format!("the import {name} is {state}"));
                }
            }
        }
    }
}

/// Zero, so that segments which start at an imported offset fit.
fn first_value(store: &Store, ty: Type) -> Result<Value, Error> {
    sample(store, ty, None::<()>).ok_or_else(|| unmakeable(ty))
}

fn unmakeable(ty: Type) -> Error {
    Error::host(format!("a stub cannot make a {ty:?}"))
}

/// An edge value of type `ty` that `seed` picks, or without a seed the plainest one.
pub(super) fn sample(store: &Store, ty: Type, seed: Option<impl Hash>) -> Option<Value> {
    const INTEGERS: [i64; 12] = [0, 1, 2, 3, 8, 33, 255, -1, -129, 0x7fff_ffff, -0x8000_0000, i64::MIN];
    const FLOATS: [f64; 8] = [0.0, -0.0, 1.0, -1.5, 1e10, 1e-40, f64::INFINITY, f64::from_bits(0x7ff8 << 48)];
    let pick = seed.map_or(0, hash);
    let integer = INTEGERS[(pick % INTEGERS.len() as u64) as usize];
    let float = FLOATS[(pick % FLOATS.len() as u64) as usize];
    Some(match ty {
        Type::I32 => Value::I32(integer as i32),
        Type::I64 => integer.into(),
        Type::F32 => (float as f32).into(),
        Type::F64 => float.into(),
        Type::V128 => Value::V128(u128::from(pick) << 64 | u128::from(integer as u64)),
        _ => {
            let mut choices = [Ref::Null, Ref::Host((pick % 5) as u32), Ref::I31((pick % 7) as i32)];
            choices.rotate_left((pick % 3) as usize);
            choices.into_iter().find(|&choice| store.is_instance(choice, ty))?.into()
        }
    })
}
