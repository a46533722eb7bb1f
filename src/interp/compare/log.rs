//! What the host saw of a run, as lines that are equal if it could not tell two runs apart.

use std::hash::{DefaultHasher, Hash, Hasher};

use rustc_hash::FxHashMap;
use wasm_hone_ir::{HeapType, Type};

use crate::{Contents, Error, Extern, Latitude, ObjectAddr, Ref, Store, TagAddr, Value};

/// How many levels of an object's fields are shown.
const DEPTH: usize = 3;
/// A longer list is shown as its length and a hash.
const LONGEST_LIST: usize = 16;

pub(super) struct Entry {
    pub text: String,
    pub latitude: Latitude,
    /// On the entry that says how a call or an instantiation ended.
    pub fuel_used: Option<u64>,
}

pub(super) struct Log {
    pub entries: Vec<Entry>,
    /// The first entry in which all quiet NaNs look alike. The first run finds it, and the second
    /// follows, as it may have had the arithmetic folded away.
    pub lenient_from: usize,
    is_first: bool,
    tags: FxHashMap<TagAddr, String>,
    /// Objects are numbered as they are first seen, so that their identity is compared.
    objects: FxHashMap<ObjectAddr, usize>,
}

impl Log {
    pub fn new(lenient_from: Option<usize>) -> Self {
        let (entries, tags, objects) = Default::default();
        Self {
            entries,
            lenient_from: lenient_from.unwrap_or(usize::MAX),
            is_first: lenient_from.is_none(),
            tags,
            objects,
        }
    }

    /// Lets the host see into exceptions with `tag`.
    pub fn name_tag(&mut self, tag: TagAddr, name: String) {
        self.tags.entry(tag).or_insert(name);
    }

    pub fn add(&mut self, store: &Store, text: String) {
        self.entries.push(Entry { text, latitude: store.latitude(), fuel_used: None });
    }

    /// Logs the end of a call that started with `fuel`.
    pub fn end(&mut self, store: &Store, text: String, fuel: u64) {
        self.entries.push(Entry { text, latitude: store.latitude(), fuel_used: Some(fuel - store.fuel()) });
    }

    /// Logs a trap or an exception, and hands back any other error.
    pub fn fail(&mut self, store: &Store, error: Error, fuel: u64) -> Result<(), Error> {
        let text = match error {
            Error::Trap(_) => "it traps".into(),
            Error::Exception(exception) => {
                format!("it throws {}", self.object(store, exception, Type::EXNREF, DEPTH))
            }
            _ => return Err(error),
        };
        self.end(store, text, fuel);
        Ok(())
    }

    pub fn values(&mut self, store: &Store, values: &[Value], types: &[Type]) -> String {
        self.list(store, values.iter().copied().zip(types.iter().copied()), DEPTH)
    }

    pub fn state(&mut self, store: &Store, item: Extern) -> String {
        match item {
            Extern::Func(_) => "a function".into(),
            Extern::Tag(_) => "a tag".into(),
            Extern::Global(global) => {
                self.value(store, store.global(global), store.globals[global.0].ty, DEPTH)
            }
            Extern::Memory(memory) => {
                format!("{} bytes with hash {:x}", store.memory(memory).len(), hash(store.memory(memory)))
            }
            Extern::Table(table) => {
                let element = store.tables[table.0].element;
                self.list(store, store.table(table).map(|reference| (reference.into(), element)), DEPTH)
            }
        }
    }

    fn list(&mut self, store: &Store, values: impl Iterator<Item = (Value, Type)>, depth: usize) -> String {
        let (mut shown, mut hasher, mut count) = (Vec::new(), DefaultHasher::new(), 0_usize);
        for (value, ty) in values {
            let text = self.value(store, value, ty, depth);
            text.hash(&mut hasher);
            count += 1;
            shown.extend((count <= LONGEST_LIST).then_some(text));
        }
        if count > LONGEST_LIST {
            return format!("{count} values with hash {:x}", hasher.finish());
        }
        format!("[{}]", shown.join(", "))
    }

    fn value(&mut self, store: &Store, value: Value, ty: Type, depth: usize) -> String {
        if self.is_first && store.latitude().made_nan {
            self.lenient_from = self.lenient_from.min(self.entries.len());
        }
        let is_quiet_nan = match value {
            Value::F32(bits) => bits << 1 >> 23 == 0x1ff,
            Value::F64(bits) => bits << 1 >> 52 == 0xfff,
            Value::Ref(Ref::Object(object)) => return self.object(store, object, ty, depth),
            _ => false,
        };
        if is_quiet_nan && self.entries.len() >= self.lenient_from { "nan".into() } else { value.to_string() }
    }

    /// Shows the fields that the interface's type `ty` declares. Others are the module's own business.
    fn object(&mut self, store: &Store, object: ObjectAddr, ty: Type, depth: usize) -> String {
        let fields = match ty.heap() {
            Some(HeapType::Defined(id)) if depth > 0 => store.types().fields(id),
            _ => &[],
        };
        let types = fields.iter().map(|field| field.ty());
        let (kind, inside) = match store.contents(object) {
            Contents::String(units) => return format!("the string {units:04x?}"),
            Contents::Exception(tag, payload) => {
                let Some(name) = self.tags.get(&tag).filter(|_| depth > 0).cloned() else {
                    return "an exception".into();
                };
                let types = store.types().func(store.tags[tag.0]).params.iter().copied();
                return format!(
                    "{name} with {}",
                    self.list(store, payload.into_iter().zip(types), depth - 1)
                );
            }
            Contents::Struct(_, values) => ("struct", values.into_iter().zip(types).collect::<Vec<_>>()),
            Contents::Array(_, values) => ("array", values.into_iter().zip(types.cycle()).collect()),
        };
        let seen = self.objects.len();
        let number = *self.objects.entry(object).or_insert(seen);
        // Below the top, an object is opened only once, so that sharing cannot multiply the work.
        if number < seen && depth < DEPTH || inside.is_empty() {
            return format!("{kind} #{number}");
        }
        format!("{kind} #{number} {}", self.list(store, inside.into_iter(), depth - 1))
    }
}

pub(super) fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}
