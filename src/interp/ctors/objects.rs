//! Stores a graph of structs and arrays in a module.
//!
//! Each object becomes an immutable global, after those that it refers to. Where a cycle forbids
//! that, a mutable field starts as null and a new start function sets it.

use rustc_hash::{FxHashMap, FxHashSet};
use wasm_hone_ir::{
    Body, ExprId, Field, Func, FuncId, Global, GlobalId, HeapType, Module, Op, Type, TypeId, deeper,
};

use super::replay::State;
use crate::store::{Object, decode};
use crate::{Contents, Error, ObjectAddr, Ref, Store, Value};

// Within what engines accept: globals in a module, operands of `array.new_fixed`, and, at under 40
// bytes a write, the size of a function.
const MOST_OBJECTS: usize = 500_000;
const MOST_FIXED_ELEMENTS: usize = 10_000;
const MOST_LATE_WRITES: usize = 150_000;

pub(super) struct Objects<'a> {
    store: &'a Store,
    /// The module's id for each of the store's.
    types: FxHashMap<TypeId, TypeId>,
    funcs: FxHashMap<FuncId, FuncId>,
    globals: FxHashMap<ObjectAddr, GlobalId>,
}

/// A struct or an array, in the module's types.
struct Aggregate {
    ty: TypeId,
    is_array: bool,
    values: Vec<Value>,
}

impl Aggregate {
    fn field(&self, module: &Module, position: usize) -> Field {
        module.types.fields(self.ty)[if self.is_array { 0 } else { position }]
    }
}

fn can_be_set_later(field: Field) -> bool {
    field.mutable && !field.ty().is_non_null()
}

impl<'a> Objects<'a> {
    /// Adds a global to `module` for each object that `roots` lead to, before all other globals.
    pub fn define(
        module: &mut Module,
        state: &'a State,
        roots: impl Iterator<Item = Value>,
    ) -> Result<Self, Error> {
        let addresses = state.instance.addresses();
        let mut objects = Self {
            store: &state.store,
            types: module.types.ids().map(|id| (addresses.types[id], id)).collect(),
            funcs: module.funcs.ids().iter().map(|&id| (addresses.funcs[id], id)).collect(),
            globals: FxHashMap::default(),
        };
        // The first order follows every field, so that only cycles need late writes. The second
        // mends it where a cycle was cut at a field that cannot wait.
        let reachable = objects.post_order(module, roots, |_| true)?;
        if reachable.len() > MOST_OBJECTS {
            return Err(Error::host("it leaves more objects than a module can hold"));
        }
        let reachable = reachable.into_iter().map(|object| Ref::Object(object).into());
        let (old_globals, mut late) = (module.globals.ids().to_vec(), Vec::new());
        for object in objects.post_order(module, reachable, |field| !can_be_set_later(field))? {
            objects.add_global(module, object, &mut late)?;
        }
        let new_globals = &module.globals.ids()[old_globals.len()..];
        module.globals.reorder([new_globals, &old_globals].concat());
        objects.add_start(module, &late);
        Ok(objects)
    }

    /// The struct or array that `value` refers to, if it does. A string needs no global.
    fn address(&self, value: Value) -> Option<ObjectAddr> {
        let Value::Ref(Ref::Object(object)) = value else { return None };
        (!matches!(self.store.heap[object], Object::String(_))).then_some(object)
    }

    fn aggregate(&self, object: ObjectAddr) -> Result<Aggregate, Error> {
        match self.store.contents(object) {
            Contents::Struct(ty, values) => Ok(Aggregate { ty: self.types[&ty], is_array: false, values }),
            Contents::Array(ty, values) => Ok(Aggregate { ty: self.types[&ty], is_array: true, values }),
            _ => Err(Error::host("it keeps an exception, which a module cannot hold")),
        }
    }

    fn post_order(
        &self,
        module: &Module,
        roots: impl Iterator<Item = Value>,
        follows: fn(Field) -> bool,
    ) -> Result<Vec<ObjectAddr>, Error> {
        let (mut seen, mut order) = (FxHashSet::default(), Vec::new());
        for root in roots {
            self.visit(module, root, follows, &mut seen, &mut order)?;
        }
        Ok(order)
    }

    fn visit(
        &self,
        module: &Module,
        value: Value,
        follows: fn(Field) -> bool,
        seen: &mut FxHashSet<ObjectAddr>,
        order: &mut Vec<ObjectAddr>,
    ) -> Result<(), Error> {
        let Some(object) = self.address(value).filter(|&object| seen.insert(object)) else { return Ok(()) };
        let aggregate = self.aggregate(object)?;
        for (position, &value) in aggregate.values.iter().enumerate() {
            if value.reference().is_some() && follows(aggregate.field(module, position)) {
                deeper(|| self.visit(module, value, follows, seen, order))?;
            }
        }
        order.push(object);
        Ok(())
    }

    fn add_global(
        &mut self,
        module: &mut Module,
        object: ObjectAddr,
        late: &mut Vec<LateWrite>,
    ) -> Result<(), Error> {
        let mut aggregate = self.aggregate(object)?;
        let (ty, len) = (aggregate.ty, aggregate.values.len());
        let is_uniform = |values: &[Value]| len > 1 && values.iter().all(|value| *value == values[0]);
        let is_too_long = aggregate.is_array && len > MOST_FIXED_ELEMENTS && !is_uniform(&aggregate.values);
        for position in 0..len {
            let (value, field) = (aggregate.values[position], aggregate.field(module, position));
            let is_ready = self.address(value).is_none_or(|target| self.globals.contains_key(&target));
            if is_ready && !is_too_long || value.bits() == 0 {
                continue;
            }
            if !can_be_set_later(field) || late.len() == MOST_LATE_WRITES {
                return Err(Error::host("it leaves a cycle or a long array that a module cannot hold"));
            }
            late.push(LateWrite { object, position, value, field });
            aggregate.values[position] = decode(field.ty(), 0);
        }

        let (op, count) = match aggregate.is_array {
            false => (Op::StructNew(ty), len),
            true if is_uniform(&aggregate.values) => (Op::ArrayNew(ty), 1),
            true => (Op::ArrayNewFixed(ty, len as u32), len),
        };
        let (mut init, mut operands) = (Body::new(&[]), Vec::new());
        for (position, &value) in aggregate.values[..count].iter().enumerate() {
            let field = aggregate.field(module, position);
            operands.push(self.constant(module, &mut init, value, field.ty()));
        }
        if op == Op::ArrayNew(ty) {
            operands.push(init.i32_const(len as i32));
        }
        let root = init.typed(module, op, &operands);
        init.set_root(root);
        self.globals.insert(object, module.globals.add(Global::new(init[root].ty, false, init)));
        Ok(())
    }

    fn add_start(&self, module: &mut Module, late: &[LateWrite]) {
        if late.is_empty() {
            return;
        }
        let (mut body, mut statements) = (Body::new(&[]), Vec::new());
        for &LateWrite { object, position, value, field } in late {
            let target = body.typed(module, Op::GlobalGet(self.globals[&object]), &[]);
            let value = self.constant(module, &mut body, value, field.ty());
            let ty = body[target].ty.defined().expect("the global has the object's type");
            statements.push(if let Object::Array(_) = self.store.heap[object] {
                let index = body.i32_const(position as i32);
                body.typed(module, Op::ArraySet(ty), &[target, index, value])
            } else {
                body.typed(module, Op::StructSet(ty, position as u32), &[target, value])
            });
        }
        let root = body.block(Type::VOID, &statements);
        body.set_root(root);
        module.start = Some(module.funcs.add(Func::new(module.types.add_func(&[], &[]), body)));
    }

    /// Adds the constant expression of type `ty` that gives `value`.
    pub fn constant(&self, module: &mut Module, body: &mut Body, value: Value, ty: Type) -> ExprId {
        let Value::Ref(reference) = value else {
            return body.literal(value.literal().expect("the value is not a reference"));
        };
        let (op, operand) = match reference {
            Ref::I31(small) => (Op::RefI31, Some(body.i32_const(small))),
            Ref::Func(func) => (Op::RefFunc(self.funcs[&func.0]), None),
            Ref::Object(object) => match &self.store.heap[object] {
                Object::String(units) => (Op::StringConst(module.add_string(units)), None),
                _ => (Op::GlobalGet(self.globals[&object]), None),
            },
            // The run is given no value of the host's.
            Ref::Null | Ref::Host(_) => (Op::RefNull(module.types.null_type(ty)), None),
        };
        let plain = body.typed(module, op, operand.as_slice());
        match [body[plain].ty, ty].map(|ty| ty.heap().map(|heap| module.types.top(heap))) {
            [Some(HeapType::Any), Some(HeapType::Extern)] => {
                body.typed(module, Op::ExternConvertAny, &[plain])
            }
            [Some(HeapType::Extern), Some(HeapType::Any)] => {
                body.typed(module, Op::AnyConvertExtern, &[plain])
            }
            _ => plain,
        }
    }
}

/// A field or an element that the start function sets.
struct LateWrite {
    object: ObjectAddr,
    position: usize,
    value: Value,
    field: Field,
}
