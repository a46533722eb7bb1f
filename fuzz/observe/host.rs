//! The host: it provides imports, watches and changes shared state, and takes notes.

use std::cell::{Cell, RefCell};
use std::fmt::{Arguments, Write};
use std::hash::BuildHasher;
use std::rc::Rc;

use rustc_hash::FxBuildHasher;
use wasm_hone_interp::{Error, Extern, ExternType, FuncAddr, Instance, Ref, Store, TagAddr, Value};
use wasm_hone_ir::{Import, Type, TypeId};

use super::pause::Pauses;
use super::shared::{Shared, write_changes};
use super::values::zeros;
use super::{Setup, protocol};
use crate::dice::Dice;

/// The part of each memory that is compared at every import. All of it is compared after a step.
const BUSY_BYTES: usize = 1024 + 256;
/// Where generated programs keep their data.
const BUSY_STARTS: [usize; 2] = [0, 1024];

pub(super) struct Host {
    seed: u64,
    rolls: Cell<u64>,
    pub(super) closed_world: bool,
    zero_filled_memory: bool,
    fixed_tables: bool,
    takes_liberties: bool,
    pub(super) pauses: Option<Pauses>,
    tag: TagAddr,
    shared: RefCell<Vec<Shared>>,
    /// What has been provided, by names and type.
    provided: RefCell<Vec<(String, Extern)>>,
    callback: Cell<Option<FuncAddr>>,
    pub(super) escaped: RefCell<Vec<FuncAddr>>,
    notes: RefCell<String>,
}

impl Host {
    pub(super) fn new(store: &mut Store, setup: Setup<'_>) -> Self {
        Self {
            seed: setup.seed,
            rolls: Cell::new(0),
            closed_world: setup.closed_world,
            zero_filled_memory: setup.zero_filled_memory,
            fixed_tables: setup.fixed_tables || setup.closed_world,
            takes_liberties: setup.takes_liberties,
            pauses: setup.pauses.then(Pauses::default),
            tag: store.add_tag(&[Type::I32]),
            shared: RefCell::default(),
            provided: RefCell::default(),
            callback: Cell::new(None),
            escaped: RefCell::default(),
            notes: RefCell::default(),
        }
    }

    /// Dice for the next event.
    pub(super) fn roll(&self) -> Dice {
        self.rolls.set(self.rolls.get() + 1);
        self.dice_for("")
    }

    /// Dice for what the current event does to `name`, whatever other items there are.
    fn dice_for(&self, name: &str) -> Dice {
        Dice::new(FxBuildHasher.hash_one((self.seed, self.rolls.get(), name)))
    }

    pub(super) fn note(&self, store: &Store, what: Arguments<'_>, values: &[Value]) {
        let mut notes = self.notes.borrow_mut();
        _ = notes.write_fmt(what);
        values.iter().for_each(|&value| self.describe(store, value, &mut notes));
        notes.push('\n');
    }

    pub(super) fn take_notes(&self) -> String {
        self.notes.take()
    }

    /// Makes an import to fit.
    pub(super) fn provide(
        self: &Rc<Self>,
        store: &mut Store,
        import: &Import,
        ty: ExternType<'_>,
    ) -> Result<Option<Extern>, Error> {
        let name = match ty {
            ExternType::Global { mutable: true, .. } | ExternType::Memory(_) | ExternType::Table { .. }
                if self.takes_liberties =>
            {
                "an import".into()
            }
            _ => format!("{}.{}", import.module, import.name),
        };
        let key = match ty {
            ExternType::Memory(memory) => {
                format!("{name} {:?}", (memory.limits, memory.shared, memory.page_size_log2))
            }
            _ => format!("{name} {ty:?}"),
        };
        if let Some(&(_, known)) = self.provided.borrow().iter().find(|(other, _)| *other == key) {
            return Ok(Some(known));
        }
        let dice = self.dice_for(&name);
        let item: Extern = match ty {
            ExternType::Func(ty) => self.add_func(store, ty, name.clone()).into(),
            ExternType::Global { ty, mutable } => {
                let Some(value) = self.make(store, &dice, ty) else { return Ok(None) };
                store.add_global(ty, mutable, value)?.into()
            }
            ExternType::Memory(memory) => {
                let memory = store.add_memory(memory)?;
                store.grow_memory(memory, self.takes_liberties.into());
                for start in BUSY_STARTS.into_iter().filter(|_| !self.zero_filled_memory) {
                    store
                        .memory_mut(memory)
                        .iter_mut()
                        .skip(start)
                        .take(128)
                        .for_each(|byte| *byte = dice.bits() as u8);
                }
                memory.into()
            }
            ExternType::Table { element, mut limits } => {
                limits.min += u64::from(self.takes_liberties && limits.min < limits.max.unwrap_or(1 << 16));
                let Some(Value::Ref(value)) = self.make(store, &dice, element) else { return Ok(None) };
                store.add_table(element, limits, value)?.into()
            }
            ExternType::Tag(ty)
                if import.is(protocol::MODULE, protocol::TAG) && store.types().params(ty) == Type::I32 =>
            {
                self.tag.into()
            }
            ExternType::Tag(ty) => store.add_tag_of_type(ty).into(),
            _ => return Ok(None),
        };
        self.provided.borrow_mut().push((key, item));
        let mut shared = Shared::new(name, item);
        self.changes(store, &mut shared, true);
        self.shared.borrow_mut().push(shared);
        Ok(Some(item))
    }

    /// Starts to watch the exports called `names`.
    pub(super) fn adopt(&self, instance: &Instance, names: &[String]) {
        let exports = names.iter().filter_map(|name| Some((name.clone(), instance.export(name)?)));
        self.shared.borrow_mut().extend(exports.map(|(name, item)| Shared::new(name, item)));
        self.callback.set(instance.func(protocol::CALLBACK).ok());
        self.pauses.iter().for_each(|pauses| pauses.attach(instance));
    }

    pub(super) fn add_func(self: &Rc<Self>, store: &mut Store, ty: TypeId, name: String) -> FuncAddr {
        let (host, results) = (self.clone(), store.types().func(ty).results.clone());
        store.add_func_of_type(ty, move |store, args| {
            if let Some(pauses) = &host.pauses
                && pauses.at_import(store)?
            {
                return Ok(zeros(&results));
            }
            host.note(store, format_args!("import {name}"), args);
            host.note_changes(store, false);
            let action = name.strip_prefix(protocol::MODULE).and_then(|rest| rest.strip_prefix('.'));
            if let (Some(protocol::ECHO), &[object], &[ty]) = (action, args, &*results) {
                return Ok(vec![if store.has_type(object, ty) { object } else { Value::NULL }]);
            }
            host.act(store, action)?;
            host.make_all(store, &results).ok_or_else(|| Error::Mismatch("no result can be made".into()))
        })
    }

    fn act(self: &Rc<Self>, store: &mut Store, name: Option<&str>) -> Result<(), Error> {
        match name {
            Some(protocol::POKE) => self.poke(store),
            Some(protocol::THROW) if self.roll().percent(60) => {
                let payload = Value::I32(self.roll().integer(32) as i32);
                return Err(Error::Exception(store.new_exception(self.tag, &[payload])?));
            }
            Some(protocol::REENTER) => {
                if let Some(callback) = self.callback.take() {
                    let outcome = store.call(callback, &[]);
                    self.callback.set(Some(callback));
                    outcome?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    pub(super) fn call(
        &self,
        store: &mut Store,
        func: FuncAddr,
        args: &[Value],
    ) -> Result<Vec<Value>, Error> {
        match &self.pauses {
            Some(pauses) => pauses.call(store, func, args),
            None => store.call(func, args),
        }
    }

    /// Changes each shared memory, table and mutable number.
    pub(super) fn poke(self: &Rc<Self>, store: &mut Store) {
        self.note_changes(store, false);
        self.roll();
        let items: Vec<_> =
            self.shared.borrow().iter().map(|shared| (self.dice_for(&shared.name), shared.item)).collect();
        for (dice, item) in items {
            match item {
                Extern::Global(global) => {
                    let ty = store.global(global).literal().map(|literal| literal.ty());
                    // An immutable global refuses.
                    _ = ty
                        .and_then(|ty| self.make(store, &dice, ty))
                        .map(|value| store.set_global(global, value));
                }
                Extern::Memory(memory) => {
                    store.grow_memory(memory, (self.takes_liberties && dice.percent(10)).into());
                    let bytes = store.memory_mut(memory);
                    for start in BUSY_STARTS {
                        bytes
                            .iter_mut()
                            .skip(start + dice.index(32))
                            .take(8)
                            .for_each(|byte| *byte = dice.bits() as u8);
                    }
                }
                Extern::Table(table) if !self.fixed_tables => {
                    let entries: Vec<Ref> = store.table(table).take(2).collect();
                    if let [first, second] = *entries {
                        _ = store
                            .set_element(table, 0, second)
                            .and_then(|()| store.set_element(table, 1, first));
                    }
                }
                _ => {}
            }
        }
        for shared in self.shared.borrow_mut().iter_mut() {
            self.changes(store, shared, false);
        }
    }

    /// How `shared` has changed since the last look, which takes in less unless it is `in_full`.
    fn changes(&self, store: &Store, shared: &mut Shared, in_full: bool) -> String {
        let (mut text, escaped) = (String::new(), self.escaped.borrow().len());
        match shared.item {
            Extern::Memory(memory) => {
                let limit = if in_full { usize::MAX } else { BUSY_BYTES };
                write_changes(&mut shared.bytes, store.memory(memory), limit, &mut text);
                return text;
            }
            Extern::Global(global) => self.describe(store, store.global(global), &mut text),
            Extern::Table(table) => {
                store.table(table).for_each(|entry| self.describe(store, entry.into(), &mut text))
            }
            _ => {}
        }
        self.escaped.borrow_mut().truncate(escaped);
        if text == shared.text {
            return String::new();
        }
        shared.text.clone_from(&text);
        text
    }

    /// Notes the shared state that has changed.
    pub(super) fn note_changes(&self, store: &Store, in_full: bool) {
        let mut lines = Vec::new();
        for shared in self.shared.borrow_mut().iter_mut() {
            let changes = self.changes(store, shared, in_full);
            lines.extend((!changes.is_empty()).then(|| format!("{} is{changes}", shared.name)));
        }
        // The place of an item that is imported twice depends on which imports remain.
        lines.sort();
        lines.iter().for_each(|line| self.note(store, format_args!("{line}"), &[]));
    }

    /// The name under which the host knows `tag`.
    pub(super) fn tag_name(&self, tag: TagAddr) -> Option<String> {
        if tag == self.tag {
            return Some(protocol::TAG.into());
        }
        // The list is busy while shared items are being described.
        let shared = self.shared.try_borrow().ok()?;
        shared.iter().find(|shared| shared.item == Extern::Tag(tag)).map(|shared| shared.name.clone())
    }

    /// The module's functions that the host has been given, or can find in tables and globals.
    pub(super) fn escaped_funcs(&self, store: &Store) -> Vec<FuncAddr> {
        let mut funcs = self.escaped.take();
        for shared in self.shared.borrow().iter().filter(|_| !self.closed_world) {
            let references: Vec<Ref> = match shared.item {
                Extern::Table(table) => store.table(table).collect(),
                Extern::Global(global) => store.global(global).reference().into_iter().collect(),
                _ => continue,
            };
            funcs.extend(
                references
                    .into_iter()
                    .filter_map(|entry| if let Ref::Func(func) = entry { Some(func) } else { None }),
            );
        }
        funcs.retain(|&func| !self.is_own(func));
        funcs
    }

    pub(super) fn remember_own(&self, func: FuncAddr) {
        self.provided.borrow_mut().push((String::new(), func.into()));
    }

    fn is_own(&self, func: FuncAddr) -> bool {
        self.provided.borrow().iter().any(|(key, item)| key.is_empty() && *item == Extern::Func(func))
    }
}
