//! Both kinds of exceptions.

use wasm_hone_ir::{Features, Id, LabelId, Op, TagId, Type};

use super::{ANY, Rule, STATEMENT};
use crate::generate::scope::LabelKind;
use crate::generate::{Generator, require};

pub(super) const RULES: &[Rule] = &[
    (ANY, 4, 5, Generator::try_catch),
    (ANY, 2, 4, Generator::try_delegate),
    (ANY, 4, 5, Generator::try_table),
    (STATEMENT, 5, 2, Generator::throw_sometimes),
];

/// One clause of a `try_table`.
#[derive(Clone, Copy)]
struct Clause {
    tag: Option<TagId>,
    with_ref: bool,
    label: LabelId,
}

impl Generator {
    fn any_tag(&self) -> TagId {
        TagId::new(self.dice.index(self.tags.len()))
    }

    fn payload(&self, tag: TagId) -> Type {
        self.types.params(self.tags[tag.index()].ty)
    }

    /// Emits a `throw`, `rethrow` or `throw_ref`.
    pub(in crate::generate) fn throw(&mut self, size: u32) -> Option<()> {
        self.allow_effects()?;
        require(!self.tags.is_empty())?;
        self.frame.may_throw = true;
        let labels = self.frame.labels.iter().enumerate();
        let handler = self.dice.choose(labels.filter(|(_, label)| label.kind == LabelKind::Handler));
        if let Some((index, _)) = handler.filter(|_| self.dice.percent(60)) {
            self.emit(&[Op::Rethrow(LabelId::new(index))]);
            return Some(());
        }
        if let Some(local) = self.readable_as(Type::EXNREF).filter(|_| self.dice.percent(60)) {
            let is_null = self.open_block(Type::VOID);
            if !self.takes_risk() {
                self.emit(&[Op::LocalGet(local), Op::RefIsNull, Op::BrIf(is_null)]);
            }
            self.emit(&[Op::LocalGet(local), Op::ThrowRef]);
            self.close();
        }
        let tag = self.any_tag();
        self.operands(&self.members(self.payload(tag)), size);
        self.emit(&[Op::Throw(tag)]);
        Some(())
    }

    fn throw_sometimes(&mut self, ty: Type, size: u32) -> Option<()> {
        self.allow_effects()?;
        if self.frame.try_depth > 0 {
            self.condition(2)
        } else {
            self.rare_condition(2)
        }
        self.open_if(ty);
        self.call_fatal().or_else(|| self.throw(size));
        self.close();
        Some(())
    }

    /// Emits the inside of a `try`, with something in it that may throw or leave.
    fn guarded(&mut self, ty: Type, size: u32) {
        self.frame.try_depth += 1;
        self.statements(size / 3);
        match self.dice.between(0, 9) {
            0..=3 => _ = self.throw_sometimes(Type::VOID, 2),
            4 | 5 => {
                self.condition(2);
                self.open_if(Type::VOID);
                self.tail_call(3);
                self.close();
            }
            6 => _ = self.throw(2),
            _ => self.value(Type::VOID, 4),
        }
        self.sequence(ty, size / 2);
        self.frame.try_depth -= 1;
    }

    fn open_try(&mut self, ty: Type) -> LabelId {
        self.open(Op::Try(LabelId::default()), Type::VOID, ty)
    }

    fn try_catch(&mut self, ty: Type, size: u32) -> Option<()> {
        require(self.has(Features::LEGACY_EXCEPTIONS))?;
        let label = self.open_try(ty);
        self.guarded(ty, size / 2 + 1);
        self.set_label_kind(label, LabelKind::Handler);
        let mut tags: Vec<Option<TagId>> =
            (0..self.dice.between(0, 2)).map(|_| Some(self.any_tag())).collect();
        tags.extend(self.dice.percent(55).then_some(None));
        for &tag in &tags {
            self.leave_arm();
            self.emit(&[tag.map_or(Op::CatchAll, Op::Catch)]);
            self.handle(
                tag.map_or(Type::VOID, |tag| self.payload(tag)),
                ty,
                self.share(size, 2 * tags.len()),
            );
        }
        self.close();
        Some(())
    }

    /// Emits a handler that finds `payload` on the stack and gives `ty`.
    fn handle(&mut self, payload: Type, ty: Type, size: u32) {
        if payload == ty && self.dice.percent(40) {
            return self.statements(size);
        }
        self.consume(payload);
        if !self.frame.is_pure && self.dice.percent(50) {
            self.leaf(Type::I32);
            self.report(Type::I32);
        }
        self.statements(size);
        if self.dice.percent(75) || self.throw(2).is_none() {
            self.sequence(ty, 1);
        }
    }

    fn try_delegate(&mut self, ty: Type, size: u32) -> Option<()> {
        require(self.has(Features::LEGACY_EXCEPTIONS))?;
        self.open_try(ty);
        self.guarded(ty, size);
        self.leave_arm();
        self.frame.labels.pop();
        self.emit(&[Op::TryDelegate(LabelId::new(self.dice.index(self.frame.labels.len())))]);
        Some(())
    }

    fn open_try_table(&mut self, ty: Type, clauses: &[Clause]) {
        self.block_start(Op::TryTable(Default::default()), Type::VOID, ty);
        self.index(clauses.len());
        for clause in clauses {
            self.index(usize::from(clause.tag.is_none()) << 1 | usize::from(clause.with_ref));
            clause.tag.into_iter().for_each(|tag| self.index(tag.index()));
            self.label(clause.label);
        }
        self.push_label(ty, LabelKind::Open);
    }

    fn try_table(&mut self, ty: Type, size: u32) -> Option<()> {
        require(self.has(Features::EXNREF))?;
        let end = self.open_block(ty);
        let (mut clauses, mut own) = (Vec::new(), Vec::new());
        for _ in 0..self.dice.between(1, 3) {
            let (tag, with_ref) = (self.dice.percent(65).then(|| self.any_tag()), self.dice.percent(35));
            let mut sent = tag.map_or(Vec::new(), |tag| self.members(self.payload(tag)));
            sent.extend(with_ref.then_some(Type::EXNREF));
            let sent = self.types.tuple(&sent);
            let outer = self.target(|carried| carried == sent).filter(|_| self.dice.percent(25));
            let label = outer.unwrap_or_else(|| {
                own.push(sent);
                self.open_block(sent)
            });
            clauses.push(Clause { tag, with_ref, label });
        }
        self.open_try_table(ty, &clauses);
        self.guarded(ty, size / 2 + 1);
        self.close();
        for &sent in own.iter().rev() {
            self.emit(&[Op::Br(end)]);
            self.close();
            self.handle(sent, ty, self.share(size, 2 * own.len()));
        }
        self.close();
        Some(())
    }

    /// Emits the statements of `body` under a handler that tells the host of any exception.
    pub(in crate::generate) fn catching_all(&mut self, body: impl FnOnce(&mut Self)) {
        let is_legacy =
            self.has(Features::LEGACY_EXCEPTIONS) && (!self.has(Features::EXNREF) || self.dice.percent(50));
        if is_legacy {
            self.open_try(Type::VOID);
            body(self);
            self.leave_arm();
            self.emit(&[Op::CatchAll]);
        } else {
            let (end, label) = (self.open_block(Type::VOID), self.open_block(Type::VOID));
            self.open_try_table(Type::VOID, &[Clause { tag: None, with_ref: false, label }]);
            body(self);
            self.close();
            self.emit(&[Op::Br(end)]);
            self.close();
        }
        self.emit(&[Op::I32Const(-77)]);
        self.report(Type::I32);
        self.close();
    }
}
