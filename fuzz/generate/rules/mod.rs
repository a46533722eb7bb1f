//! The rules that code grows from, and how one is drawn.

mod calls;
mod control;
mod exceptions;
mod guards;
mod loops;
mod memory;
mod numbers;
mod objects;
mod shelves;
mod strings;
mod variables;

use wasm_hone_ir::{Features, HeapType, Op, Type};

use super::scope::Reusable;
use super::{Generator, Slot, Style};
use crate::dice::Dice;
pub(super) use strings::STRINGS;

/// The subject of a group of rules.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Topic {
    Numbers,
    Variables,
    Control,
    Guards,
    Loops,
    Memory,
    Calls,
    Exceptions,
    Objects,
    Shelves,
    Strings,
}

const TOPICS: [(Topic, Features, &[Rule]); 11] = [
    (Topic::Numbers, Features::MVP, numbers::RULES),
    (Topic::Variables, Features::MVP, variables::RULES),
    (Topic::Control, Features::MVP, control::RULES),
    (Topic::Guards, Features::MVP, guards::RULES),
    (Topic::Loops, Features::MVP, loops::RULES),
    (Topic::Memory, Features::MVP, memory::RULES),
    (Topic::Calls, Features::MVP, calls::RULES),
    (Topic::Exceptions, Features::TAGS, exceptions::RULES),
    (Topic::Objects, Features::GC, objects::RULES),
    (Topic::Shelves, Features::REFERENCE_TYPES, shelves::RULES),
    (Topic::Strings, Features::STRINGS, strings::RULES),
];

/// A set of the kinds of type that a rule can give.
type Kinds = u8;
const STATEMENT: Kinds = 1 << 0;
const I32: Kinds = 1 << 1;
const I64: Kinds = 1 << 2;
const FLOAT: Kinds = 1 << 3;
const VECTOR: Kinds = 1 << 4;
const REFERENCE: Kinds = 1 << 5;
const TUPLE: Kinds = 1 << 6;
const INTEGER: Kinds = I32 | I64;
const NUMBER: Kinds = INTEGER | FLOAT | VECTOR;
const SINGLE: Kinds = NUMBER | REFERENCE;
const ANY: Kinds = STATEMENT | SINGLE | TUPLE;

fn kind_of(ty: Type) -> Kinds {
    match ty {
        Type::VOID => STATEMENT,
        Type::I32 => I32,
        Type::I64 => I64,
        Type::F32 | Type::F64 => FLOAT,
        Type::V128 => VECTOR,
        _ if ty.is_ref() => REFERENCE,
        _ => TUPLE,
    }
}

/// Emits code of the given type and about the given number of nodes, or gives up before emitting any.
type Emitter = fn(&mut Generator, Type, u32) -> Option<()>;

/// What a rule gives, its usual weight, and the least size that it is worth using at.
type Rule = (Kinds, u32, u32, Emitter);

/// For each kind of type, its rules, each repeated by its weight in this module.
pub(super) struct Bags([Vec<&'static Rule>; 7]);

impl Bags {
    pub(super) fn new(dice: &Dice, style: Style) -> Self {
        let mut bags: [Vec<&Rule>; 7] = Default::default();
        for (topic, _, rules) in TOPICS.iter().filter(|(_, needs, _)| style.features.contains(*needs)) {
            let emphasis = if style.focus.contains(topic) { 3 } else { dice.pick(&[1, 1, 1, 2]) };
            for rule @ &(kinds, weight, ..) in *rules {
                let copies = weight * emphasis * dice.pick(&[0, 1, 1, 1, 1, 1, 4]);
                for (_, bag) in bags.iter_mut().enumerate().filter(|(bit, _)| kinds >> bit & 1 != 0) {
                    bag.resize(bag.len() + copies as usize, rule);
                }
            }
        }
        Self(bags)
    }
}

impl Generator {
    /// Emits code of type `ty` with about `size` nodes.
    pub(super) fn value(&mut self, ty: Type, size: u32) {
        let bag = kind_of(ty).trailing_zeros() as usize;
        let tries = if size <= 1 || self.bags.0[bag].is_empty() { 0 } else { 8 };
        let (start, cost) = (self.frame.code.len(), self.frame.cost);
        let outer = std::mem::replace(&mut self.frame.outermost_used, usize::MAX);
        let is_done = (0..tries).any(|_| {
            let &(_, _, least, emit) = self.dice.pick(&self.bags.0[bag]);
            size >= least && emit(self, ty, size - 1).is_some()
        });
        let frame = &mut self.frame;
        if is_done && size <= 12 && frame.outermost_used >= frame.labels.len() {
            let cost = (frame.cost - cost) / frame.trips;
            frame.reusable.push(Reusable { ty, code: frame.code[start..].to_vec(), cost });
        }
        frame.outermost_used = frame.outermost_used.min(outer);
        if !is_done {
            self.members(ty).into_iter().for_each(|member| self.leaf(member));
        }
    }

    /// A random share of `size`, for one of `count` parts.
    fn share(&self, size: u32, count: usize) -> u32 {
        let mean = size / count.max(1) as u32;
        self.dice.between(mean / 2, mean + mean / 2)
    }

    fn operands(&mut self, types: &[Type], size: u32) {
        types.iter().for_each(|&ty| self.value(ty, self.share(size, types.len())));
    }

    /// Emits a value to put in `slot`.
    fn fill(&mut self, slot: Slot, size: u32) {
        if slot.usual.is_some() && self.dice.percent(92) {
            self.constant_for(slot);
        } else {
            self.value(slot.holds, size);
        }
    }

    fn fill_all(&mut self, slots: &[Slot], size: u32) {
        slots.iter().for_each(|&slot| self.fill(slot, self.share(size, slots.len())));
    }

    pub(super) fn results(&mut self, size: u32) {
        self.fill_all(&self.frame.results.clone(), size);
    }

    pub(super) fn statements(&mut self, mut size: u32) {
        while size > 1 {
            let most = if self.dice.percent(35) { size } else { size.min(7) };
            let part = self.dice.between(2, most);
            self.value(Type::VOID, part);
            size -= part;
        }
    }

    /// Emits the inside of a block of type `ty`.
    fn sequence(&mut self, ty: Type, size: u32) {
        let last = if ty.has_value() { self.dice.between(size / 4, size.min(8)) } else { 0 };
        self.statements(size.saturating_sub(last));
        if self.dice.percent(6) {
            self.diverge(last);
        } else {
            self.value(ty, last);
        }
    }

    /// Takes values of type `ty` off the stack, into locals or to the host.
    fn consume(&mut self, ty: Type) {
        for member in self.members(ty).into_iter().rev() {
            match self.dice.between(0, 9) {
                0 | 1 => self.emit(&[Op::Drop]),
                2..=4 if !self.frame.is_pure => self.report(member),
                _ => {
                    let local = self.writable(member);
                    self.set(local);
                }
            }
        }
    }

    pub(super) fn report_slot(&mut self, slot: Slot) {
        self.narrow(slot, slot.holds);
        self.report(slot.holds);
    }

    /// Takes a value off the stack, and shows the host something that depends on it.
    pub(super) fn report(&mut self, ty: Type) {
        let shown = match ty.heap() {
            Some(HeapType::String) if ty.is_non_null() => self.summarize_string(),
            Some(_) => self.summarize_reference(ty),
            None if ty == Type::V128 => self.summarize_vector(),
            None => ty,
        };
        let log = crate::observe::protocol::LOGS.iter().find(|&&(logged, _)| logged == shown);
        self.emit(&[log.and_then(|&(_, name)| self.import(name)).map_or(Op::Drop, Op::Call)]);
    }

    /// Gives up in a function that is to have no effects.
    fn allow_effects(&self) -> Option<()> {
        super::require(!self.frame.is_pure)
    }
}
