//! The number of one expression, and the rewrites that it allows.

use wasm_hone_ir::{Access, AccessKind, Control, Effects, ExprId, Literal, LocalId, Num, Op, State, Type};

use super::super::int_ops::Int;
use super::Goal;
use super::bits::{self, Outcome};
use super::reuse::Repeat;
use super::scopes::CLOSED;
use super::state::{Place, Source};
use super::values::{Key, NO_VALUE, Number, literal_of};
use super::walk::{Seen, Walker};
use crate::analysis::size::{literal_bytes, op_bytes};

const GET_BYTES: u32 = 2;

impl Walker<'_, '_> {
    #[inline]
    pub(super) fn read(&mut self, id: ExprId, local: LocalId) -> Seen {
        let seen = |number| Seen { number, is_removable: true, bytes: GET_BYTES };
        let Some(number) = self.value_of(local) else {
            let number = self.values.unknown(self.body.local_type(local));
            self.assign(local, number);
            return seen(number);
        };
        if self.goal == Goal::Sets {
            return seen(number);
        }
        let (op, known) = (self.values.get(number).key.op, self.locals[local]);
        if op.is_literal() || matches!(op, Op::RefNull(_)) {
            // A long constant stays in its local when the copies would outweigh the write.
            let bytes = op_bytes(op);
            if bytes <= GET_BYTES
                || known.writes <= 1 && known.reads * (bytes - GET_BYTES) <= bytes + GET_BYTES
            {
                let ty = if let Op::RefNull(null) = op { null } else { self.body[id].ty };
                self.body.set(id, op, ty, &[]);
                self.changed = true;
                return Seen { bytes, ..seen(number) };
            }
        } else if known.writes == 1 && self.values.get(number).holder != Some(local) {
            // Only a copy that can then go away is worth making the original live longer for.
            self.read_from_holder(id, number);
        }
        seen(number)
    }

    fn read_from_holder(&mut self, id: ExprId, number: Number) -> bool {
        let fits = |&holder: &LocalId| {
            self.cx.module().types.is_subtype(self.body.local_type(holder), self.body[id].ty)
        };
        let Some(holder) = self.holder(number).filter(fits) else { return false };
        self.body.set(id, Op::LocalGet(holder), self.body.local_type(holder), &[]);
        self.changed = true;
        true
    }

    /// Visits a node that is not structured and is about no local.
    #[inline]
    pub(super) fn compute(&mut self, id: ExprId, op: Op) -> Seen {
        let (count, ty) = (self.body.operands(id).len(), self.body[id].ty);
        if self.goal == Goal::Sets {
            self.visit_operands(id);
            return Seen::opaque(NO_VALUE);
        }
        let marks = (self.repeats.len(), self.firsts.len());
        let mut operands = [NO_VALUE; 3];
        let (mut is_removable, mut are_known, mut bytes) = (true, count <= 3, op_bytes(op));
        for index in 0..count {
            let operand = self.body.operand(id, index);
            let seen =
                if op == Op::Select && index == 2 { self.condition(operand) } else { self.visit(operand) };
            operands.get_mut(index).into_iter().for_each(|slot| *slot = seen.number);
            (is_removable, are_known) =
                (is_removable && seen.is_removable, are_known && seen.number != NO_VALUE);
            bytes = bytes.saturating_add(seen.bytes);
        }
        let effects = self.scan.own(self.body, id);
        if !effects.writes.is_empty() {
            self.note_write(op, effects.writes, operands, count);
        }
        if !ty.is_single() {
            return Seen::opaque(NO_VALUE);
        }
        let is_function_of_operands =
            effects.is_repeatable() && !effects.leaves() && (effects.reads.is_empty() || count < 3);
        if !are_known || !is_function_of_operands {
            return Seen::opaque(self.values.unknown(ty));
        }

        let is_plain = |op: Op| op.is_literal() || matches!(op, Op::LocalGet(_));
        let number = self.number(op, ty, operands, effects);
        if matches!(op, Op::Num(_))
            && number == operands[0]
            && (count == 1 || count == 2 && is_plain(self.body[self.body.operand(id, 1)].op))
        {
            return self.drop_operator(id, Seen { number, is_removable, bytes });
        }
        let value = self.values.get(number);
        // What has been computed before, or was just stored, did not trap then and will not now.
        let was_computed = self.scopes.holds(value.first.1)
            || value.key.op != op && matches!(op, Op::Access(..) | Op::Num(_));
        let may_stop = effects.control.intersects(Control::TRAP | Control::HANG) && !was_computed;
        let seen = Seen { number, is_removable: is_removable && !may_stop, bytes };
        self.reuse(id, seen, marks)
    }

    fn note_write(&mut self, op: Op, state: State, operands: [Number; 3], count: usize) {
        let stored = match op {
            Op::Access(access, _) if access.kind() == AccessKind::Store => Some((operands[0], operands[1])),
            Op::StructSet(..) => Some((operands[0], operands[1])),
            Op::GlobalSet(_) => Some((NO_VALUE, operands[0])),
            _ => None,
        };
        let stored = stored.filter(|_| !operands[..count.min(3)].contains(&NO_VALUE));
        self.version =
            self.history.write(self.version, state, stored.map(|(base, value)| (Place { op, base }, value)));
    }

    #[inline]
    fn number(&mut self, mut op: Op, ty: Type, mut operands: [Number; 3], effects: Effects) -> Number {
        if let Op::Num(num) = op {
            let is_constant = |number| self.values.get(number).key.op.is_literal();
            let swapped = Int::of(num).and_then(|(op, ty)| Some(op.swapped()?.on(ty)));
            if let Some(swapped) = swapped.filter(|_| {
                !is_constant(operands[1]) && operands[0] > operands[1] && !is_constant(operands[0])
            }) {
                (op, operands) = (Op::Num(swapped), [operands[1], operands[0], NO_VALUE]);
            }
        }
        if !effects.reads.is_empty() {
            match self.history.read(self.version, effects.reads, Place { op, base: operands[0] }) {
                Source::Stored(store, value) if self.is_forwardable(store, op, value) => return value,
                Source::Stored(..) => operands[2] = self.version,
                Source::Version(version) => operands[2] = version,
            }
        }
        let operand_bits = [operands[0], operands[1]].map(|number| self.values.get(number).bits);
        let constant = literal_of(self.values.get(operands[1]).key.op).and_then(Literal::unsigned);
        if let Op::Num(num) = op
            && let Some(number) = self.simplified(num, operands, constant)
        {
            return number;
        }
        match bits::possible(op, ty, operand_bits, constant) {
            0 if ty.is_integer() && effects.control.is_empty() => self.integer(ty, 0),
            bits => self.values.number(Key { op, operands }, bits),
        }
    }

    /// Whether `load` gives back `value` just as `store` got it.
    fn is_forwardable(&self, store: Op, load: Op, value: Number) -> bool {
        let (Op::Access(store, _), Op::Access(load, _)) = (store, load) else { return true };
        let is_unsigned =
            |load| bits::possible(Op::Access(load, Default::default()), Type::I64, [0; 2], None) != u64::MAX;
        let is_whole = matches!(
            load,
            Access::I32Load | Access::I64Load | Access::F32Load | Access::F64Load | Access::V128Load
        );
        store.params() == [load.result()]
            && (is_whole || is_unsigned(load) && self.values.get(value).bits >> (8 * load.bytes()) == 0)
    }

    #[inline]
    fn simplified(&mut self, num: Num, [a, b, c]: [Number; 3], constant: Option<u64>) -> Option<Number> {
        if let Some(first) = self.values.literal(a, &self.scopes).filter(|_| c == NO_VALUE) {
            let folded = match b {
                NO_VALUE => wasm_hone_interp::fold(Op::Num(num), &[first]),
                _ => self
                    .values
                    .literal(b, &self.scopes)
                    .and_then(|second| wasm_hone_interp::fold(Op::Num(num), &[first, second])),
            };
            if let Some(value) = folded.filter(|value| value.ty() != Type::V128) {
                return Some(self.values.constant(self.body.literal_op(value)));
            }
        }
        let inner = self.values.get(a).key;
        match (num, inner.op) {
            (Num::I32Eqz | Num::I64Eqz, _) if let Some(truth) = self.values.truth(a, &self.scopes) => {
                return Some(self.integer(Type::I32, (!truth).into()));
            }
            (Num::I32WrapI64, Op::Num(Num::I64ExtendI32U | Num::I64ExtendI32S)) => {
                return Some(inner.operands[0]);
            }
            _ => {}
        }
        Some(match bits::outcome(num, self.values.get(a).bits, constant)? {
            Outcome::FirstOperand => a,
            Outcome::Flag(flag) => self.integer(Type::I32, flag.into()),
        })
    }

    /// Makes the operator at `id`, which changes nothing, its first operand.
    fn drop_operator(&mut self, id: ExprId, seen: Seen) -> Seen {
        let operand = self.body.operand(id, 0);
        self.body.replace(id, operand);
        self.moved(operand, id);
        self.changed = true;
        seen
    }

    /// Replaces the expression with a constant or a local, or offers it for later ones.
    #[inline]
    fn reuse(&mut self, id: ExprId, seen: Seen, (repeats, firsts): (usize, usize)) -> Seen {
        let (first, since) = self.values.get(seen.number).first;
        let literal = self.values.literal(seen.number, &self.scopes);
        let result = match literal {
            _ if !seen.is_removable => None,
            Some(literal)
                if literal_bytes(literal) <= seen.bytes + 1 || self.cx.settings().levels.shrink == 0 =>
            {
                self.body.set_literal(id, literal);
                self.changed = true;
                Some(Seen { bytes: literal_bytes(literal), ..seen })
            }
            _ if seen.bytes <= GET_BYTES => None,
            _ if self.read_from_holder(id, seen.number) => Some(Seen { bytes: GET_BYTES, ..seen }),
            _ if self.scopes.holds(since)
                && self.cx.module().types.is_subtype(self.body[first].ty, self.body[id].ty) =>
            {
                Some(seen)
            }
            _ => None,
        };
        let Some(result) = result else {
            if !self.scopes.holds(since) {
                self.values.table[seen.number as usize].first = (id, self.scopes.current());
                self.firsts.push(seen.number);
            }
            return seen;
        };
        // Nothing inside it can be reused, nor needs to be, once it is gone.
        let is_inside = self.firsts[firsts..].contains(&seen.number);
        let is_repeat = !self.body.operands(id).is_empty()
            || self.body[id].op.local().is_none() && !self.body[id].op.is_literal();
        if is_repeat && is_inside {
            return seen;
        }
        self.repeats.truncate(repeats);
        self.firsts.drain(firsts..).for_each(|number| self.values.table[number as usize].first.1 = CLOSED);
        if is_repeat {
            self.repeats.push(Repeat { first, again: id, bytes: seen.bytes });
        }
        result
    }
}
