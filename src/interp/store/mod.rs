//! The store: everything that running code can reach.
//!
//! It numbers its functions, globals and so on with the IR's own id types, and has its own
//! canonical types. Compiling a function replaces the module's ids with the store's, so running
//! code never consults its instance.

mod growable;
mod heap;
mod instance;
mod instantiate;
mod items;
mod link;
mod objects;

use std::rc::Rc;

pub(crate) use growable::{LinearMemory, RefTable, span};
pub(crate) use heap::{Array, Heap, Object};
pub(crate) use instance::Addresses;
pub use instance::{Extern, Imports, Instance};
pub use link::ExternType;
pub use objects::Contents;
use wasm_hone_ir::{
    DataId, ElemId, FuncId, GlobalId, HeapType, IdVec, MemoryId, TableId, TagId, Type, TypeId, Types,
};

use crate::compile::Code;
use crate::exec::{HostFunc, Stack, Tracer};
use crate::{Bound, Bounds, Error, Event, Latitude, Ref, Value, eval};

pub(crate) struct Function {
    pub ty: TypeId,
    pub code: Rc<Code>,
    pub name: Option<Box<str>>,
}

pub(crate) struct Variable {
    pub bits: u128,
    pub ty: Type,
    pub mutable: bool,
}

/// The functions, globals, memories, tables, tags and objects of the host and of any number of
/// instances. The documentation of `wasm_hone::interp` has an example.
///
/// Types that its methods take and give are those of [`types`](Self::types), not a module's.
#[derive(Default)]
pub struct Store {
    pub(crate) types: Types,
    pub(crate) funcs: IdVec<FuncId, Function>,
    pub(crate) hosts: Vec<HostFunc>,
    pub(crate) globals: IdVec<GlobalId, Variable>,
    pub(crate) memories: IdVec<MemoryId, LinearMemory>,
    pub(crate) tables: IdVec<TableId, RefTable>,
    pub(crate) tags: IdVec<TagId, TypeId>,
    pub(crate) data: IdVec<DataId, Vec<u8>>,
    pub(crate) elems: IdVec<ElemId, Vec<u64>>,
    pub(crate) instances: Vec<Instance>,
    pub(crate) heap: Heap,
    pub(crate) stack: Stack,
    /// The fuel here is what is left.
    pub(crate) bounds: Bounds,
    pub(crate) latitude: Latitude,
    pub(crate) tracer: Option<Tracer>,
}

impl Store {
    /// An empty store with the default bounds.
    pub fn new() -> Self {
        Self::default()
    }

    /// An empty store with these bounds.
    pub fn with_bounds(bounds: Bounds) -> Self {
        Self { bounds, ..Self::default() }
    }

    /// The defined types of every module that has been instantiated, and of the host's functions.
    pub fn types(&self) -> &Types {
        &self.types
    }

    /// The fuel that is left.
    pub fn fuel(&self) -> u64 {
        self.bounds.fuel
    }

    /// Replaces the fuel that is left.
    pub fn set_fuel(&mut self, fuel: u64) {
        self.bounds.fuel = fuel;
    }

    /// Where the runs so far could have gone otherwise in another engine, or after optimization.
    #[doc(hidden)]
    pub fn latitude(&self) -> Latitude {
        self.latitude
    }

    /// Calls `tracer` whenever a function is entered or returns, with the number of frames below it.
    pub fn trace(&mut self, tracer: impl Fn(usize, Event<'_>) + 'static) {
        self.tracer = Some(Box::new(tracer));
    }

    /// Whether `value` can stand where a `ty` is expected.
    pub fn has_type(&self, value: Value, ty: Type) -> bool {
        match value {
            Value::Ref(reference) => self.is_instance(reference, ty),
            _ => value.literal().is_some_and(|literal| literal.ty() == ty),
        }
    }

    pub(crate) fn is_instance(&self, reference: Ref, ty: Type) -> bool {
        let Some(wanted) = ty.heap() else { return false };
        let actual = match reference {
            Ref::Null => return ty.is_nullable(),
            Ref::I31(_) => HeapType::I31,
            Ref::Func(func) => HeapType::Defined(self.funcs[func.0].ty),
            Ref::Host(_) => HeapType::Extern,
            Ref::Object(object) => match &self.heap[object] {
                Object::Struct(ty, _) | Object::Array(Array { ty, .. }) => HeapType::Defined(*ty),
                Object::String(_) => HeapType::String,
                Object::Exception(..) => HeapType::Exn,
            },
        };
        let converts = |heap: HeapType| matches!(heap, HeapType::Any | HeapType::Extern);
        self.types.is_heap_subtype(actual, wanted) || converts(wanted) && converts(self.types.top(actual))
    }

    /// Checks values that come from the host. `what` names them in the error.
    pub(crate) fn check(&self, what: &str, values: &[Value], types: &[Type]) -> Result<(), Error> {
        if values.len() == types.len()
            && values.iter().zip(types).all(|(&value, &ty)| self.has_type(value, ty))
        {
            return Ok(());
        }
        Err(Error::Mismatch(format!("expected {what} of type {types:?}, but got {values:?}")))
    }

    /// `bits` as a value for the host, which may keep it.
    pub(crate) fn reveal(&self, ty: Type, bits: u128) -> Value {
        let value = decode(ty, bits);
        if let Value::Ref(Ref::Object(object)) = value {
            self.heap.pin(object);
        }
        value
    }

    pub(crate) fn reveal_all(&self, types: &[Type], bits: &[u128]) -> Vec<Value> {
        types.iter().zip(bits).map(|(&ty, &bits)| self.reveal(ty, bits)).collect()
    }

    #[inline]
    pub(crate) fn burn(&mut self, fuel: u64) -> Result<(), Bound> {
        let left = self.bounds.fuel.checked_sub(fuel);
        self.bounds.fuel = left.unwrap_or(0);
        left.map(drop).ok_or(Bound::Fuel)
    }

    /// Burns the fuel for copying, filling or allocating `bytes`.
    pub(crate) fn burn_bytes(&mut self, bytes: u64) -> Result<(), Bound> {
        self.burn(bytes / 64)
    }
}

impl std::fmt::Debug for Store {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Store").field("bounds", &self.bounds).finish_non_exhaustive()
    }
}

/// `bits` as a value of type `ty`, without keeping an object alive.
pub(crate) fn decode(ty: Type, bits: u128) -> Value {
    eval::from_bits(ty, bits).map_or_else(|| Ref::from_bits(bits as u64).into(), Value::from)
}
