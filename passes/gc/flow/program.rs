//! The whole-program flow analysis: which values reach each global, parameter, result and field.
//!
//! Every slot starts empty. A callee is visited before its caller goes on.
//! A function is visited again whenever a slot that it read grows, and a
//! slot can grow only a few times: from a constant to an exact type, and then up its supertypes.

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use wasm_hone_ir::{
    Body, ElemItems, FuncId, GlobalId, Id, IdVec, Item, Module, Op, Type, TypeId, TypeKind, deeper,
};

use super::slots::{Slot, Slots};
use super::value::Value;
use super::walk::{Frame, Walk};
use crate::analysis::survey::{interface, referenced_funcs, subtypes};
use crate::gc::code::edit::{ancestry, most_general};
use crate::gc::types::world::{World, free_signatures};

/// What the analysis is to find.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Goal {
    /// The values that occur when the program runs.
    Values,
    /// The least types that validation accepts for the slots that may change: dead code counts, and
    /// slots that must have one type share it.
    Types(Changeable),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Changeable {
    pub(super) globals: bool,
    pub(super) signatures: bool,
    pub(super) fields: bool,
}

/// Each field has three slots, at these offsets: what objects of exactly this type hold, what those
/// of this type and its subtypes hold, and what is stored through a reference of this type.
const EXACT: usize = 0;
const BELOW: usize = 1;
const STORED: usize = 2;
const SLOTS_PER_FIELD: usize = 3;

pub(super) struct Program<'a> {
    pub(super) module: &'a Module,
    world: &'a World,
    pub(super) goal: Goal,
    pub(super) slots: Slots<'a>,
    children: IdVec<TypeId, Vec<TypeId>>,
    /// The first slot of a type's fields; of a signature, its result and then its parameters.
    type_slots: IdVec<TypeId, Slot>,
    /// The slot of a function's result, which its parameters follow.
    pub(super) func_slots: IdVec<FuncId, Slot>,
    global_slots: Slot,
    pub(super) frames: IdVec<FuncId, Option<Frame>>,
    pub(super) is_reached: IdVec<FuncId, bool>,
    /// The functions whose references can get to an indirect call.
    is_callable: IdVec<FuncId, bool>,
    /// Callable functions that wait for an indirect call of a type, until there is one.
    waiting: IdVec<TypeId, Option<Vec<FuncId>>>,
    /// The operands of the `struct.new` that each initialized global is, if it is one.
    objects: IdVec<GlobalId, Option<Vec<Value>>>,
    /// By slot: whether the field is read.
    is_read: Vec<bool>,
    /// By slot: functions whose references are in a field that has not been read.
    dormant: FxHashMap<Slot, Vec<FuncId>>,
}

impl<'a> Program<'a> {
    pub(super) fn analyze(module: &'a Module, world: &'a World, goal: Goal) -> Self {
        let (types, func_bound) = (&module.types, module.funcs.id_bound());
        let width = |id: TypeId| match &types[id].kind {
            TypeKind::Func(func) => 1 + func.params.len(),
            _ => SLOTS_PER_FIELD * types.fields(id).len(),
        };
        let func_width = |index| module.funcs.get(FuncId::new(index)).map_or(0, |func| width(func.ty));
        let count: usize = types.ids().map(width).chain((0..func_bound).map(func_width)).sum();
        let mut slots = Slots::new(types, func_bound, count + module.globals.id_bound());
        let type_slots = types.ids().map(|id| slots.add(width(id))).collect();
        let global_slots = slots.add(module.globals.id_bound());
        let body = |index| module.funcs.get(FuncId::new(index))?.body.as_ref();
        let frames: Vec<_> =
            (0..func_bound).into_par_iter().map(|index| Some(Frame::new(types, body(index)?))).collect();
        let mut this = Self {
            module,
            world,
            goal,
            children: subtypes(module),
            type_slots,
            func_slots: (0..func_bound).map(|index| slots.add(func_width(index))).collect(),
            global_slots,
            slots,
            frames: frames.into_iter().collect(),
            is_reached: IdVec::filled(false, func_bound),
            is_callable: IdVec::filled(false, func_bound),
            waiting: IdVec::filled(Some(Vec::new()), types.id_bound()),
            objects: IdVec::filled(None, module.globals.id_bound()),
            is_read: vec![false; global_slots],
            dormant: FxHashMap::default(),
        };
        this.connect_types();
        if let Goal::Types(changeable) = goal {
            this.start_everywhere(changeable);
        }
        this.start_from_outside();
        while let Some(func) = this.slots.next_func() {
            this.visit(func);
        }
        this
    }

    fn visit(&mut self, func: FuncId) {
        if let (Some(body), Some(frame)) = (&self.module.funcs[func].body, self.frames[func].take()) {
            self.frames[func] = Some(Walk::function(self, func, body, frame));
        }
    }

    /// Visits `func` now if it is waiting to be, so that its caller need not stop for want of a result.
    pub(super) fn hasten(&mut self, func: FuncId) {
        if self.frames[func].is_some()
            && self.slots.get(self.func_slots[func]).is_nothing()
            && self.slots.dequeue(func)
        {
            deeper(|| self.visit(func));
        }
    }

    fn connect_types(&mut self) {
        let types = &self.module.types;
        let are_fields_fixed = matches!(self.goal, Goal::Types(changeable) if !changeable.fields);
        for id in types.ids() {
            let is_public = self.world.is_public(id);
            for (position, field) in (0..).zip(types.fields(id)) {
                let slot = self.field_slot(id, position);
                self.slots.connect(slot + STORED, slot + EXACT);
                self.slots.connect(slot + EXACT, slot + BELOW);
                if let Some(parent) =
                    types[id].supertype.filter(|&parent| types.fields(parent).len() > position as usize)
                {
                    let inherited = self.field_slot(parent, position);
                    self.slots.connect(slot + BELOW, inherited + BELOW);
                    self.slots.connect(inherited + STORED, slot + STORED);
                }
                if is_public || are_fields_fixed {
                    self.slots
                        .write(slot + if field.mutable { STORED } else { EXACT }, Value::any(field.ty()));
                }
            }
            if is_public {
                (0..types.fields(id).len() as u32).for_each(|position| self.note_read(id, position, false));
                if let TypeKind::Func(_) = types[id].kind {
                    self.open_signature(self.type_slots[id], id);
                    self.waiting[id] = None;
                }
            }
        }
    }

    /// Lets any value of its type into the result and parameters that start at `slot`.
    fn open_signature(&mut self, slot: Slot, ty: TypeId) {
        self.slots.write(slot, Value::any(self.module.types.result(ty)));
        self.open_params(slot, ty);
    }

    fn open_params(&mut self, slot: Slot, ty: TypeId) {
        let params = &self.module.types.func(ty).params;
        params.iter().zip(slot + 1..).for_each(|(&param, slot)| self.slots.write(slot, Value::any(param)));
    }

    fn start_everywhere(&mut self, changeable: Changeable) {
        let module = self.module;
        let (is_referenced, is_free) = (referenced_funcs(module), free_signatures(module, self.world));
        let mut can_change = IdVec::filled(false, module.types.id_bound());
        for (_, func) in module.funcs.iter().filter(|(id, _)| is_referenced[*id]) {
            can_change[func.ty] = is_free[func.ty] && changeable.signatures;
        }
        for id in module
            .types
            .ids()
            .filter(|&id| !can_change[id] && matches!(module.types[id].kind, TypeKind::Func(_)))
        {
            self.open_signature(self.type_slots[id], id);
        }
        for (id, func) in module.funcs.iter() {
            if is_referenced[id] {
                self.func_slots[id] = self.type_slots[func.ty];
            } else if !changeable.signatures {
                self.open_signature(self.func_slots[id], func.ty);
            }
            self.reach(id);
        }
        let shared =
            interface(module).filter_map(|item| if let Item::Global(id) = item { Some(id) } else { None });
        for id in shared.chain(module.globals.ids().iter().copied().filter(|_| !changeable.globals)) {
            self.slots.write(self.global_slots + id.index(), Value::any(module.globals[id].ty));
        }
        module.globals.ids().iter().for_each(|&id| _ = self.global_slot(id));
    }

    fn start_from_outside(&mut self) {
        let module = self.module;
        for item in interface(module) {
            match item {
                Item::Func(func) if module.funcs[func].import.is_some() => {
                    self.open_signature(self.func_slots[func], module.funcs[func].ty);
                }
                Item::Func(func) => self.make_callable(func),
                Item::Global(global) => {
                    let slot = self.global_slot(global);
                    if module.globals[global].mutable {
                        self.slots.write(slot, Value::any(module.globals[global].ty));
                    }
                }
                _ => {}
            }
        }
        module.start.into_iter().for_each(|func| self.reach(func));
        for (_, body) in module.const_exprs().filter(|(item, _)| !matches!(item, Item::Global(_))) {
            Walk::constant(self, body);
        }
        for (_, elem) in module.elems.iter() {
            if let ElemItems::Funcs(funcs) = &elem.items {
                funcs.iter().for_each(|&func| self.make_callable(func));
            }
        }
    }

    pub(super) fn reach(&mut self, func: FuncId) {
        if !std::mem::replace(&mut self.is_reached[func], true) {
            self.slots.enqueue(func);
        }
    }

    /// Notes that a reference to `func` may get to any indirect call of its type.
    pub(super) fn make_callable(&mut self, func: FuncId) {
        if self.goal != Goal::Values || std::mem::replace(&mut self.is_callable[func], true) {
            return;
        }
        let (module, own) = (self.module, self.func_slots[func]);
        for ty in ancestry(&module.types, module.funcs[func].ty) {
            let shared = self.type_slots[ty];
            self.slots.connect(own, shared);
            (1..=module.types.func(ty).params.len())
                .for_each(|param| self.slots.connect(shared + param, own + param));
            match &mut self.waiting[ty] {
                Some(waiting) => waiting.push(func),
                None => self.reach(func),
            }
        }
    }

    /// The slot of the result of an indirect call of type `ty`, which its parameters follow.
    pub(super) fn call_indirectly(&mut self, ty: TypeId) -> Slot {
        self.waiting[ty].take().into_iter().flatten().for_each(|func| self.reach(func));
        self.type_slots[ty]
    }

    pub(super) fn signature_slot(&self, ty: TypeId) -> Slot {
        self.type_slots[ty]
    }

    /// The slot of `id`, which its initializer has been put in.
    pub(super) fn global_slot(&mut self, id: GlobalId) -> Slot {
        let (slot, global) = (self.global_slots + id.index(), &self.module.globals[id]);
        if self.objects[id].is_none() {
            let (mut value, fields) = match &global.init {
                Some(init) => deeper(|| self.initialize(init)),
                None => (Value::any(global.ty), Vec::new()),
            };
            if self.goal == Goal::Values && !global.mutable && !value.is_null() {
                value.constant.get_or_insert(Op::GlobalGet(id));
            }
            self.objects[id] = Some(fields);
            self.slots.write(slot, value);
        }
        slot
    }

    fn initialize(&mut self, init: &'a Body) -> (Value, Vec<Value>) {
        let (values, root) = (Walk::constant(self, init), init.root());
        let fields = if let Op::StructNew(_) = init[root].op { init.operands(root) } else { &[] };
        (values[root].unwrap_or(Value::NOTHING), fields.iter().filter_map(|&field| values[field]).collect())
    }

    pub(super) fn global_value(&self, id: GlobalId) -> Value {
        self.slots.get(self.global_slots + id.index())
    }

    fn field_slot(&self, ty: TypeId, position: u32) -> Slot {
        self.type_slots[ty] + SLOTS_PER_FIELD * position as usize
    }

    /// The slot that gives the declared type of a field: all types that share a mutable one agree.
    pub(super) fn declared_field_slot(&self, ty: TypeId, position: u32) -> Slot {
        let types = &self.module.types;
        let is_mutable = types.fields(ty)[position as usize].mutable;
        self.field_slot(if is_mutable { most_general(types, ty, position, |_| true) } else { ty }, position)
            + BELOW
    }

    /// Whether anything reads the field at `position` of an object of exactly the type `ty`.
    pub(super) fn is_read(&self, ty: TypeId, position: u32) -> bool {
        self.is_read[self.field_slot(ty, position) + EXACT]
    }

    fn note_read(&mut self, ty: TypeId, position: u32, is_exact: bool) {
        let slot = self.field_slot(ty, position);
        if !std::mem::replace(&mut self.is_read[slot + EXACT], true) {
            self.dormant.remove(&slot).into_iter().flatten().for_each(|func| self.make_callable(func));
        }
        if !is_exact && !std::mem::replace(&mut self.is_read[slot + BELOW], true) {
            (0..self.children[ty].len())
                .for_each(|child| self.note_read(self.children[ty][child], position, false));
        }
    }

    /// Notes that a new `ty` holds `func`, which cannot be called unless that field is read.
    pub(super) fn hold_func(&mut self, ty: TypeId, position: u32, func: FuncId) {
        if self.is_read(ty, position) {
            self.make_callable(func);
        } else {
            self.dormant.entry(self.field_slot(ty, position)).or_default().push(func);
        }
    }

    pub(super) fn read_field(&mut self, object: Value, position: u32, reader: Option<FuncId>) -> Value {
        let Some(ty) = object.ty.defined() else { return Value::NOTHING };
        if self.goal != Goal::Values {
            return self.slots.read(self.declared_field_slot(ty, position), reader);
        }
        self.note_read(ty, position, object.is_exact);
        if let Some(Op::GlobalGet(global)) = object.constant
            && !self.module.types.fields(ty)[position as usize].mutable
            && let Some(&value) =
                self.objects[global].as_ref().and_then(|fields| fields.get(position as usize))
        {
            return value;
        }
        self.slots.read(self.field_slot(ty, position) + if object.is_exact { EXACT } else { BELOW }, reader)
    }

    pub(super) fn write_field(&mut self, object: Value, position: u32, value: Value) {
        if let Some(ty) = object.ty.defined() {
            self.slots
                .write(self.field_slot(ty, position) + if object.is_exact { EXACT } else { STORED }, value);
        }
    }

    /// The least type that holds what is in `slot`, which is declared as `declared`.
    pub(super) fn least_type(&self, value: Value, declared: Type) -> Type {
        match value.ty {
            _ if !declared.is_ref() => declared,
            Type::NEVER => self.module.types.null_type(declared).with_nullable(false),
            ty => self.module.types.meet(ty, declared),
        }
    }
}
