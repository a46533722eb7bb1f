//! Compiles blocks, branches, calls and both kinds of exceptions.

use wasm_hone_ir::{ExprId, Handler, LabelId, Num, Op, TagId};

use super::{Clause, Compiler, Instr, Label, Region, Slot, Target, slot_of};

impl Compiler<'_> {
    pub(super) fn control(&mut self, id: ExprId, to: Slot) {
        let (body, addresses) = (self.body, self.addresses);
        let (op, operands) = (body[id].op, body.operands(id));
        let is_tail = op.is_tail_call();
        match (op, operands) {
            (Op::Block(label), _) => {
                let end = self.open(label, to);
                self.sequence(operands, to);
                self.place(end);
            }
            (Op::Loop(label), _) => {
                let start = self.open(label, to);
                self.place(start);
                self.push(Instr::Turn);
                self.sequence(operands, to);
            }
            (Op::If, &[condition, then, otherwise]) => self.if_else(condition, then, otherwise, to),
            (Op::Br(label), _) => {
                let Label { target, slot, .. } = self.labels[label];
                operands.iter().for_each(|&value| self.emit(value, slot));
                self.push(Instr::Jump { target });
            }
            (Op::BrIf(label), &[condition]) => self.jump_when(condition, true, self.labels[label].target),
            (Op::BrIf(label), &[value, _]) => {
                let (slots, width) = (self.operands(operands), self.width(value));
                self.branch_when(slots[1], true, label, slots[0], width);
                self.copy(to, slots[0], width);
            }
            (Op::BrTable(list), _) => self.br_table(body.targets(list), operands),
            (Op::BrOnNull(label), &[reference]) => {
                let slot = self.operand(reference);
                self.branch_when(slot, false, label, slot, 0);
                self.copy(to, slot, 1);
            }
            (Op::BrOnNonNull(label), &[reference]) => {
                let slot = self.operand(reference);
                self.branch_when(slot, true, label, slot, 1);
            }
            (Op::BrOnCast(label, ty) | Op::BrOnCastFail(label, ty), &[reference]) => {
                let (slot, fits) = (self.operand(reference), self.reserve(1));
                self.push(Instr::Other { op: Op::RefTest(addresses.ty(ty)), to: fits, args: slot });
                self.branch_when(fits, matches!(op, Op::BrOnCast(..)), label, slot, 1);
                self.copy(to, slot, 1);
            }
            (Op::Return, _) => self.leave(operands.first().copied()),
            (Op::Call(func) | Op::ReturnCall(func), _) => {
                let args = self.arguments(operands);
                self.call(id, Instr::Call { is_tail, func: addresses.funcs[func], args }, args, to);
            }
            (Op::CallIndirect(ty, table) | Op::ReturnCallIndirect(ty, table), [args @ .., index]) => {
                let (args, index) = (self.arguments(args), self.operand(*index));
                let (ty, table) = (addresses.types[ty], addresses.tables[table]);
                self.call(id, Instr::CallIndirect { is_tail, ty, table, index, args }, args, to);
            }
            (Op::CallRef(_) | Op::ReturnCallRef(_), [args @ .., callee]) => {
                let (args, callee) = (self.arguments(args), self.operand(*callee));
                self.call(id, Instr::CallRef { is_tail, callee, args }, args, to);
            }
            (Op::Throw(tag), _) => {
                let args = self.arguments(operands);
                self.push(Instr::Throw { tag: addresses.tags[tag], args });
            }
            (Op::ThrowRef, &[exception]) => {
                let slot = self.operand(exception);
                self.push(Instr::ThrowRef { slot });
            }
            (Op::Rethrow(label), _) => self.push(Instr::ThrowRef { slot: self.labels[label].slot }),
            (Op::TryTable(list), &[inner]) => {
                let clauses =
                    body.handlers(list).iter().filter_map(|&handler| self.clause(handler)).collect();
                self.guard(clauses, inner, to);
            }
            (Op::Try(label), [inner, catches @ ..]) => self.legacy_try(label, *inner, catches, to),
            (Op::TryDelegate(label), &[inner]) => self.in_region(self.labels[label].region, inner, to),
            (Op::Unpack, [tuple, binders @ ..]) => {
                let values = self.fresh(*tuple);
                self.bind(binders, values);
            }
            _ => self.operator(id, to),
        }
    }

    fn new_target(&mut self) -> Target {
        self.places.push(0);
        self.places.len() as Target - 1
    }

    /// Makes `target` stand for the next instruction.
    fn place(&mut self, target: Target) {
        self.places[target as usize] = self.code.instrs.len() as u32;
    }

    fn open(&mut self, label: LabelId, slot: Slot) -> Target {
        let target = self.new_target();
        self.labels[label] = Label { target, slot, region: self.region };
        target
    }

    fn sequence(&mut self, statements: &[ExprId], to: Slot) {
        if let Some((&last, before)) = statements.split_last() {
            before.iter().for_each(|&statement| self.emit(statement, self.top));
            self.emit(last, to);
        }
    }

    /// Returns `value` from the function.
    pub(super) fn leave(&mut self, value: Option<ExprId>) {
        let (from, count) = value.map_or((0, 0), |value| (self.operand(value), self.width(value)));
        self.push(Instr::Return { from, count });
    }

    fn if_else(&mut self, condition: ExprId, then: ExprId, otherwise: ExprId, to: Slot) {
        let (second, end) = (self.new_target(), self.new_target());
        self.jump_when(condition, false, second);
        self.emit(then, to);
        if !self.body.operands(otherwise).is_empty() {
            self.push(Instr::Jump { target: end });
        }
        self.place(second);
        self.emit(otherwise, to);
        self.place(end);
    }

    fn jump_when(&mut self, mut condition: ExprId, mut is_true: bool, target: Target) {
        while let Op::Num(Num::I32Eqz | Num::I64Eqz) | Op::RefIsNull = self.body[condition].op {
            (condition, is_true) = (self.body.operand(condition, 0), !is_true);
        }
        let slot = self.operand(condition);
        self.push(conditional_jump(slot, is_true, target));
    }

    /// Branches with the `width` slots at `value`, if the slot `condition` is as `is_true` says.
    fn branch_when(&mut self, condition: Slot, is_true: bool, label: LabelId, value: Slot, width: u32) {
        let onward = self.new_target();
        self.push(conditional_jump(condition, !is_true, onward));
        self.branch(label, value, width);
        self.place(onward);
    }

    fn branch(&mut self, label: LabelId, value: Slot, width: u32) {
        let Label { target, slot, .. } = self.labels[label];
        self.copy(slot, value, width);
        self.push(Instr::Jump { target });
    }

    fn br_table(&mut self, labels: &[LabelId], operands: &[ExprId]) {
        let slots = self.operands(operands);
        self.push(Instr::Skip { slot: slots[slots.len() - 1], last: labels.len() as u32 - 1 });
        let &[value, _] = operands else {
            return labels.iter().for_each(|&label| self.branch(label, 0, 0));
        };
        let stubs: Vec<_> = labels.iter().map(|_| self.new_target()).collect();
        stubs.iter().for_each(|&target| self.push(Instr::Jump { target }));
        for (&label, stub) in labels.iter().zip(stubs) {
            self.place(stub);
            self.branch(label, slots[0], self.width(value));
        }
    }

    fn call(&mut self, id: ExprId, call: Instr, args: Slot, to: Slot) {
        self.push(call);
        self.reserve(self.width(id));
        self.copy(to, args, self.width(id));
    }

    fn payload_width(&self, tag: Option<TagId>) -> u32 {
        tag.map_or(0, |tag| self.module.types.func(self.module.tags[tag].ty).params.len() as u32)
    }

    fn clause(&self, handler: Handler) -> Option<Clause> {
        let Handler::Catch { tag, with_ref, label } = handler else { return None };
        let Label { target, slot, .. } = self.labels[label];
        let exception = with_ref.then_some(slot + self.payload_width(tag));
        Some(Clause { tag: tag.map(|tag| self.addresses.tags[tag]), payload: slot, exception, target })
    }

    fn guard(&mut self, clauses: Vec<Clause>, inner: ExprId, to: Slot) {
        self.code.regions.push(Region { clauses, outer: self.region });
        self.in_region(Some(self.code.regions.len() as u32 - 1), inner, to);
    }

    fn in_region(&mut self, region: Option<u32>, inner: ExprId, to: Slot) {
        let outer = std::mem::replace(&mut self.region, region);
        self.code.region_changes.push((self.code.instrs.len() as Target, region));
        self.emit(inner, to);
        self.code.region_changes.push((self.code.instrs.len() as Target, outer));
        self.region = outer;
    }

    fn legacy_try(&mut self, label: LabelId, inner: ExprId, catches: &[ExprId], to: Slot) {
        let body = self.body;
        let exception = self.reserve(1);
        let (end, payload) = (self.open(label, exception), self.top);
        let mut clauses = Vec::with_capacity(catches.len());
        for &catch in catches {
            let tag = if let Op::Catch(tag) = body[catch].op { Some(self.addresses.tags[tag]) } else { None };
            clauses.push(Clause { tag, payload, exception: Some(exception), target: self.new_target() });
        }
        self.guard(clauses.clone(), inner, to);
        for (&catch, clause) in catches.iter().zip(clauses) {
            let (&handler, binders) = body.operands(catch).split_last().expect("a catch has a block");
            self.push(Instr::Jump { target: end });
            self.place(clause.target);
            self.reserve(binders.len() as u32);
            self.bind(binders, payload);
            self.top = payload;
            self.emit(handler, to);
        }
        self.place(end);
    }

    fn bind(&mut self, binders: &[ExprId], values: Slot) {
        for (&binder, position) in binders.iter().zip((0..binders.len() as u32).rev()) {
            if let Op::LocalSet(local) = self.body[binder].op {
                self.copy(slot_of(local), values + position, 1);
            }
        }
    }
}

fn conditional_jump(slot: Slot, is_true: bool, target: Target) -> Instr {
    if is_true { Instr::JumpIf { slot, target } } else { Instr::JumpUnless { slot, target } }
}
