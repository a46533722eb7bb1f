//! One visit of the flow analysis to a function or constant expression.

use smallvec::SmallVec;
use wasm_hone_interp::fold;
use wasm_hone_ir::{
    Body, ExprId, FuncId, HeapType, Id, IdVec, LabelId, Literal, Op, Storage, Type, TypeId, Types, deeper,
};

use super::program::{Goal, Program};
use super::slots::Slot;
use super::value::Value;
use crate::analysis::survey::may_have_subtype;
use crate::gc::code::assigned::reads_initial_value;
use crate::gc::code::edit::{field_read, unpack};
use crate::gc::code::known::Passes;

/// The value of each node that has been reached.
pub(super) type NodeValues = IdVec<ExprId, Option<Value>>;

#[derive(Clone, Copy)]
struct Cell {
    value: Value,
    was_read: bool,
}

/// What is known of one function, kept from visit to visit.
pub(super) struct Frame {
    /// The locals, then the labels.
    cells: Vec<Cell>,
    pub(super) nodes: NodeValues,
}

impl Frame {
    pub(super) fn new(types: &Types, body: &Body) -> Self {
        let mut frame = Self::empty(body);
        for (local, &is_read_early) in reads_initial_value(body).iter() {
            let ty = body.local_type(local);
            if is_read_early && !body.is_param(local) && !ty.is_non_null() {
                frame.cells[local.index()].value = Value::default_of(types, ty);
            }
        }
        frame
    }

    fn empty(body: &Body) -> Self {
        let cell = Cell { value: Value::NOTHING, was_read: false };
        Self {
            cells: vec![cell; body.locals().len() + body.label_bound()],
            nodes: IdVec::filled(None, body.id_bound()),
        }
    }
}

/// A function whose locals have not settled after this many sweeps takes them to hold anything.
const MAX_SWEEPS: usize = 16;

pub(super) struct Walk<'p, 'a> {
    program: &'p mut Program<'a>,
    types: &'a Types,
    body: &'a Body,
    func: Option<FuncId>,
    frame: Frame,
    label_types: IdVec<LabelId, Type>,
    /// Whether code that cannot run is left out, and constants and exact types are followed.
    follows_values: bool,
    is_stale: bool,
}

impl<'p, 'a> Walk<'p, 'a> {
    fn new(program: &'p mut Program<'a>, func: Option<FuncId>, body: &'a Body, frame: Frame) -> Self {
        let (types, follows_values) = (&program.module.types, program.goal == Goal::Values);
        let label_types = IdVec::filled(Type::VOID, body.label_bound());
        Self { program, types, body, func, frame, label_types, follows_values, is_stale: false }
    }

    pub(super) fn constant(program: &'p mut Program<'a>, body: &'a Body) -> NodeValues {
        let mut walk = Self::new(program, None, body, Frame::empty(body));
        walk.visit(body.root());
        walk.frame.nodes
    }

    pub(super) fn function(
        program: &'p mut Program<'a>,
        func: FuncId,
        body: &'a Body,
        frame: Frame,
    ) -> Frame {
        let mut walk = Self::new(program, Some(func), body, frame);
        let slot = walk.program.func_slots[func];
        for param in body.params() {
            let passed = walk.program.slots.read(slot + 1 + param.index(), walk.func);
            walk.write(param.index(), walk.narrowed(passed, body.local_type(param)));
        }
        for sweep in 0.. {
            if sweep == MAX_SWEEPS {
                body.local_ids()
                    .for_each(|local| walk.write(local.index(), Value::any(body.local_type(local))));
            }
            walk.is_stale = false;
            walk.frame.cells.iter_mut().for_each(|cell| cell.was_read = false);
            let result = walk.visit(body.root());
            walk.program.slots.write(slot, result);
            if !walk.is_stale {
                break;
            }
        }
        walk.frame
    }

    /// The part of `value` that a place of type `ty` can hold.
    #[inline]
    fn narrowed(&self, value: Value, ty: Type) -> Value {
        if value.ty == ty || !value.ty.is_ref() { value } else { value.split(self.types, ty).0 }
    }

    fn read(&mut self, cell: usize) -> Value {
        self.frame.cells[cell].was_read = true;
        self.frame.cells[cell].value
    }

    fn write(&mut self, cell: usize, value: Value) {
        let cell = &mut self.frame.cells[cell];
        let joined = cell.value.join(self.types, value);
        self.is_stale |= cell.was_read && joined != cell.value;
        cell.value = joined;
    }

    fn label_cell(&self, label: LabelId) -> usize {
        self.body.locals().len() + label.index()
    }

    fn send(&mut self, label: LabelId, value: Value) {
        self.write(self.label_cell(label), value);
    }

    /// Sends any value of its type to each label that `id` uses.
    fn send_anything(&mut self, id: ExprId) {
        self.body.for_each_label_use(id, |label| self.send(label, Value::any(self.label_types[label])));
    }

    fn visit(&mut self, id: ExprId) -> Value {
        let expr = &self.body[id];
        let mut value = match expr.op {
            Op::LocalGet(local) => self.read(local.index()),
            op if op.is_structured() => deeper(|| self.structure(id)),
            _ if self.body.operands(id).is_empty() => self.operator(id, &[]),
            _ => match deeper(|| self.operands(id)) {
                Some(operands) => self.operator(id, &operands),
                None => return Value::NOTHING,
            },
        };
        if expr.ty == Type::NEVER {
            value = Value::NOTHING;
        } else if !self.follows_values {
            value = Value::any(if expr.ty.is_ref() { value.ty } else { expr.ty });
        } else if expr.ty.is_tuple() && !value.is_nothing() {
            value = Value::any(expr.ty);
        }
        value = self.narrowed(value, expr.ty);
        self.frame.nodes[id] = Some(value);
        value
    }

    /// The values of the operands of `id`, unless one of them never gives one.
    fn operands(&mut self, id: ExprId) -> Option<SmallVec<[Value; 4]>> {
        let mut values = SmallVec::new();
        for &operand in self.body.operands(id) {
            let value = match self.body[operand].op {
                Op::RefFunc(func) if matches!(self.body[id].op, Op::StructNew(_)) => {
                    let value = self.func_value(func);
                    *self.frame.nodes[operand].insert(value)
                }
                _ => self.visit(operand),
            };
            if value.is_nothing() && self.follows_values {
                return None;
            }
            values.push(value);
        }
        Some(values)
    }

    fn func_value(&self, func: FuncId) -> Value {
        let value =
            Value { constant: Some(Op::RefFunc(func)), ..Value::exactly(self.program.module.funcs[func].ty) };
        let is_exact = self.follows_values && !may_have_subtype(self.program.module, func);
        if is_exact { value } else { Value::any(value.ty) }
    }

    fn structure(&mut self, id: ExprId) -> Value {
        let (op, operands) = (self.body[id].op, self.body.operands(id));
        match op {
            Op::If => {
                let condition = self.visit(operands[0]);
                let arms = match condition.truth() {
                    _ if condition.is_nothing() => &[][..],
                    Some(true) => &operands[1..2],
                    Some(false) => &operands[2..],
                    None => &operands[1..],
                };
                return self.alternatives(arms);
            }
            Op::Try(_) => return self.alternatives(operands),
            Op::TryTable(_) => self.send_anything(id),
            Op::Block(label) => self.label_types[label] = self.body[id].ty,
            _ => {}
        }
        let mut value = Value::DONE;
        for &operand in operands {
            value = self.visit(operand);
            if value.is_nothing() && self.follows_values {
                break;
            }
        }
        let Op::Block(label) = op else { return value };
        self.send(label, value);
        self.frame.cells[self.label_cell(label)].value
    }

    fn alternatives(&mut self, arms: &[ExprId]) -> Value {
        arms.iter().fold(Value::NOTHING, |value, &arm| value.join(self.types, self.visit(arm)))
    }

    fn operator(&mut self, id: ExprId, operands: &[Value]) -> Value {
        let (op, ty) = (self.body[id].op, self.body[id].ty);
        let first = operands.first().copied().unwrap_or(Value::DONE);
        match op {
            Op::I32Const(_) | Op::I64Const(_) | Op::F32Const(_) | Op::F64Const(_) | Op::StringConst(_) => {
                Value { constant: Some(op), ..Value::any(ty) }
            }
            Op::Num(_) => {
                let literals: Option<SmallVec<[Literal; 3]>> =
                    operands.iter().map(|operand| operand.literal()).collect();
                literals.and_then(|literals| fold(op, &literals)).map_or(Value::any(ty), Value::of_literal)
            }
            Op::LocalSet(local) | Op::LocalTee(local) => {
                self.write(local.index(), first);
                if let Some(func) = self.func.filter(|_| !self.follows_values && self.body.is_param(local)) {
                    self.program.slots.write(self.program.func_slots[func] + 1 + local.index(), first);
                }
                match op {
                    Op::LocalSet(_) => Value::DONE,
                    _ if self.follows_values => first,
                    _ => self.read(local.index()),
                }
            }
            Op::GlobalGet(global) => {
                let slot = self.program.global_slot(global);
                self.program.slots.read(slot, self.func)
            }
            Op::GlobalSet(global) => {
                let slot = self.program.global_slot(global);
                self.program.slots.write(slot, first);
                Value::DONE
            }
            Op::Select => match operands[2].truth() {
                Some(is_first) => operands[usize::from(!is_first)],
                None => first.join(self.types, operands[1]),
            },
            Op::Return => self.give(first),
            Op::Br(_) | Op::BrIf(_) | Op::BrTable(_) => self.branch(id, operands),
            Op::Call(func) | Op::ReturnCall(func) => self.call_func(op, func, operands),
            Op::CallIndirect(ty, _)
            | Op::ReturnCallIndirect(ty, _)
            | Op::CallRef(ty)
            | Op::ReturnCallRef(ty) => self.call_target(op, ty, operands),
            Op::RefFunc(func) => {
                self.program.make_callable(func);
                self.func_value(func)
            }
            Op::RefNull(null) => Value::any(null),
            _ => self.reference(op, operands).or_else(|| self.object(id, operands)).unwrap_or_else(|| {
                self.send_anything(id);
                Value::any(ty)
            }),
        }
    }

    /// Returns `value` from the function.
    fn give(&mut self, value: Value) -> Value {
        self.func.into_iter().for_each(|func| self.program.slots.write(self.program.func_slots[func], value));
        Value::NOTHING
    }

    fn branch(&mut self, id: ExprId, operands: &[Value]) -> Value {
        let op = self.body[id].op;
        let (carried, selector) = match (op, operands) {
            (Op::Br(_), _) => (operands.first(), None),
            (_, [carried @ .., selector]) => (carried.first(), selector.truth()),
            _ => (None, None),
        };
        let carried = carried.copied().unwrap_or(Value::DONE);
        let Op::BrIf(label) = op else {
            self.body.for_each_label_use(id, |label| self.send(label, carried));
            return Value::NOTHING;
        };
        if selector != Some(false) {
            self.send(label, carried);
        }
        match selector {
            Some(true) => Value::NOTHING,
            _ if carried.ty.is_ref() && !self.follows_values => self.read(self.label_cell(label)),
            _ => carried,
        }
    }

    fn call_func(&mut self, op: Op, func: FuncId, arguments: &[Value]) -> Value {
        self.program.reach(func);
        let slot = self.program.func_slots[func];
        self.pass(slot, arguments);
        self.program.hasten(func);
        self.result(op, slot)
    }

    fn call_target(&mut self, op: Op, ty: TypeId, operands: &[Value]) -> Value {
        let Some((target, arguments)) = operands.split_last() else { return Value::NOTHING };
        match target.constant {
            Some(Op::RefFunc(func)) => self.call_func(op, func, arguments),
            _ if self.follows_values && target.is_null() => Value::NOTHING,
            _ => {
                let slot = self.program.call_indirectly(ty);
                self.pass(slot, arguments);
                self.result(op, slot)
            }
        }
    }

    fn pass(&mut self, slot: Slot, arguments: &[Value]) {
        arguments
            .iter()
            .zip(slot + 1..)
            .for_each(|(&argument, param)| self.program.slots.write(param, argument));
    }

    fn result(&mut self, op: Op, slot: Slot) -> Value {
        let result = self.program.slots.read(slot, self.func);
        if op.is_tail_call() { self.give(result) } else { result }
    }

    fn reference(&mut self, op: Op, operands: &[Value]) -> Option<Value> {
        let (types, &first) = (self.types, operands.first()?);
        let test = |value: Value, target: Type| match value.passes(types, target) {
            Passes::All => Value::of_bool(true),
            Passes::None => Value::of_bool(false),
            _ => Value::any(Type::I32),
        };
        Some(match op {
            Op::RefAsNonNull => first.without_null(),
            Op::RefCast(target) => first.split(types, target).0,
            Op::RefTest(target) => test(first, target),
            Op::RefIsNull => test(first, types.null_type(first.ty)),
            Op::RefEq => compare(types, first, operands[1]),
            Op::AnyConvertExtern => Value::any(Type::reference(HeapType::Any, first.ty.is_nullable())),
            Op::ExternConvertAny => Value::any(Type::reference(HeapType::Extern, first.ty.is_nullable())),
            Op::BrOnNull(label) => {
                self.send(label, if first.ty.is_nullable() { Value::DONE } else { Value::NOTHING });
                first.without_null()
            }
            Op::BrOnNonNull(label) => {
                self.send(label, first.without_null());
                if first.ty.is_nullable() { Value::DONE } else { Value::NOTHING }
            }
            Op::BrOnCast(label, target) | Op::BrOnCastFail(label, target) => {
                let (passed, mut failed) = first.split(types, target);
                if !self.follows_values && !first.is_nothing() {
                    failed = if target.is_nullable() { first.without_null() } else { first };
                }
                let (sent, left) =
                    if matches!(op, Op::BrOnCast(..)) { (passed, failed) } else { (failed, passed) };
                self.send(label, sent);
                left
            }
            _ => return None,
        })
    }

    fn object(&mut self, id: ExprId, operands: &[Value]) -> Option<Value> {
        let (op, types, module) = (self.body[id].op, self.types, self.program.module);
        if let Some((ty, position)) = field_read(op) {
            let stored = self.program.read_field(operands[0], position, self.func);
            return Some(match (types.fields(ty)[position as usize].storage, stored.constant) {
                (storage, Some(Op::I32Const(value))) => {
                    Value::of_literal(Literal::I32(unpack(op, storage, value)))
                }
                (Storage::I8 | Storage::I16, _) => Value::any(stored.ty),
                _ => stored,
            });
        }
        let default = |field: Type| Value::default_of(types, field);
        let (ty, initial): (TypeId, SmallVec<[Value; 8]>) = match op {
            Op::StructNew(ty) => {
                for (position, &operand) in (0..).zip(self.body.operands(id)) {
                    if let Op::RefFunc(func) = self.body[operand].op {
                        self.program.hold_func(ty, position, func);
                    }
                }
                (ty, operands.into())
            }
            Op::StructNewDefault(ty) | Op::ArrayNewDefault(ty) => {
                (ty, types.fields(ty).iter().map(|field| default(field.ty())).collect())
            }
            Op::ArrayNew(ty) => (ty, operands[..1].into()),
            Op::ArrayNewFixed(ty, _) => {
                (ty, [operands.iter().fold(Value::NOTHING, |all, &one| all.join(types, one))][..].into())
            }
            Op::ArrayNewData(ty, _) => (ty, [Value::any(types.fields(ty)[0].ty())][..].into()),
            Op::ArrayNewElem(ty, elem) => (ty, [Value::any(module.elems[elem].items.ty())][..].into()),
            _ => return self.store(op, operands),
        };
        let object = Value::exactly(ty);
        (0..).zip(initial).for_each(|(position, value)| self.program.write_field(object, position, value));
        Some(object)
    }

    fn store(&mut self, op: Op, operands: &[Value]) -> Option<Value> {
        // Validation goes by the type that the operator names.
        let follows_values = self.follows_values;
        let seen_as = |object: Value, ty| {
            if follows_values { object } else { Value::any(Type::non_null(HeapType::Defined(ty))) }
        };
        let (ty, position, value) = match op {
            Op::StructSet(ty, position) => (ty, position, operands[1]),
            Op::ArraySet(ty) | Op::ArrayFill(ty) => (ty, 0, operands[2]),
            Op::ArrayCopy(to, from) => {
                (to, 0, self.program.read_field(seen_as(operands[2], from), 0, self.func))
            }
            Op::ArrayInitData(ty, _) => (ty, 0, Value::any(self.types.fields(ty)[0].ty())),
            Op::ArrayInitElem(ty, elem) => (ty, 0, Value::any(self.program.module.elems[elem].items.ty())),
            _ => return None,
        };
        self.program.write_field(seen_as(operands[0], ty), position, value);
        Some(if operands[0].is_null() { Value::NOTHING } else { Value::DONE })
    }
}

fn compare(types: &Types, a: Value, b: Value) -> Value {
    // An imported global, which may be the same object as another, is never exact.
    let is_one_object = |value: Value| value.is_exact && value.constant.is_some() && value.ty.is_non_null();
    if a.is_null() && b.is_null() {
        Value::of_bool(true)
    } else if is_one_object(a) && is_one_object(b) {
        Value::of_bool(a.constant == b.constant)
    } else if a.passes(types, b.ty) == Passes::None || b.passes(types, a.ty) == Passes::None {
        Value::of_bool(false)
    } else {
        Value::any(Type::I32)
    }
}
