//! Checks one tree.

use super::check_exists;
use crate::{Body, ExprId, Handler, HeapType, Id, IdVec, LabelId, Module, Op, Type, deeper};

type Checked<T = ()> = Result<T, String>;

#[derive(Clone, Copy, PartialEq)]
enum Label {
    NotSeen,
    /// A block or loop that the walk is inside; a branch carries this type.
    Block(Type),
    Loop,
    /// A legacy `try`, in one of whose handlers the walk is.
    Handler,
    Closed,
}

struct Checker<'a> {
    module: &'a Module,
    body: &'a Body,
    result: Type,
    labels: IdVec<LabelId, Label>,
    seen: IdVec<ExprId, bool>,
}

pub(super) fn check_code(module: &Module, body: &Body, result: Type) -> Checked {
    if let Some(ty) = body.locals().iter().find(|ty| !ty.is_single()) {
        return Err(format!("a local has type {ty:?}"));
    }
    let labels = IdVec::filled(Label::NotSeen, body.label_bound());
    let seen = IdVec::filled(false, body.id_bound());
    Checker { module, body, result, labels, seen }.operand(body.root(), result)
}

impl Checker<'_> {
    fn fail<T>(&self, id: ExprId, problem: impl std::fmt::Display) -> Checked<T> {
        Err(format!("{} ({id:?}) {problem}", self.body[id].op.name()))
    }

    fn require(&self, id: ExprId, holds: bool, problem: &str) -> Checked {
        if holds { Ok(()) } else { self.fail(id, problem) }
    }

    fn fits(&self, id: ExprId, found: Type, expected: Type) -> Checked {
        if self.module.types.is_subtype(found, expected) {
            return Ok(());
        }
        self.fail(id, format_args!("gives {found:?} where {expected:?} is expected"))
    }

    /// Checks `id`, which does not end a sequence, and that it has the type `expected`.
    fn operand(&mut self, id: ExprId, expected: Type) -> Checked {
        self.require(id, self.body[id].ty != Type::NEVER, "diverges but does not end a block")?;
        self.node(id)?;
        self.fits(id, self.body[id].ty, expected)
    }

    fn operands(&mut self, id: ExprId, expected: &[Type]) -> Checked {
        let operands = self.body.operands(id);
        if operands.len() != expected.len() {
            return self.fail(id, format_args!("has {} operands, not {}", operands.len(), expected.len()));
        }
        operands.iter().zip(expected).try_for_each(|(&operand, &ty)| self.operand(operand, ty))
    }

    fn arm(&mut self, id: ExprId, expected: Type) -> Checked {
        self.require(id, matches!(self.body[id].op, Op::Block(_)), "stands where a block must")?;
        self.operand(id, expected)
    }

    fn claim(&mut self, id: ExprId) -> Checked {
        if std::mem::replace(&mut self.seen[id], true) {
            return self.fail(id, "has two parents");
        }
        let mut missing = Ok(());
        self.body.for_each_item_at(id, |item| {
            if missing.is_ok() {
                missing = check_exists(self.module, item);
            }
        });
        let is_known = self.body[id].op.local().is_none_or(|local| local.index() < self.body.locals().len());
        missing.and(self.require(id, is_known, "names a local that does not exist"))
    }

    fn define(&mut self, id: ExprId, label: LabelId, state: Label) -> Checked {
        self.require(id, self.labels.get(label) == Some(&Label::NotSeen), "has a label that is not its own")?;
        self.labels[label] = state;
        Ok(())
    }

    /// The type that a branch from `id` to `label` carries.
    fn carried(&self, id: ExprId, label: LabelId) -> Checked<Type> {
        match self.labels.get(label) {
            Some(Label::Block(ty)) => Ok(*ty),
            Some(Label::Loop) => Ok(Type::VOID),
            _ => self.fail(id, format_args!("branches to {label:?}, which is not around it")),
        }
    }

    /// Checks the operands of a branch that carries `value`, followed by `rest`.
    fn branch_operands(&mut self, id: ExprId, value: Type, rest: &[Type]) -> Checked {
        self.operands(
            id,
            &[self.module.types.values(&value).first().map(|_| value).as_slice(), rest].concat(),
        )
    }

    fn node(&mut self, id: ExprId) -> Checked {
        self.claim(id)?;
        let result = deeper(|| self.result_of(id))?;
        let declared = self.body[id].ty;
        self.require(id, (result == Type::NEVER) == (declared == Type::NEVER), "is wrong about diverging")?;
        self.fits(id, result, declared)
    }

    /// Checks what is under `id`, and returns the type that the validator will give it.
    fn result_of(&mut self, id: ExprId) -> Checked<Type> {
        let body = self.body;
        let (op, ty, operands) = (body[id].op, body[id].ty, body.operands(id));
        if op.is_structured() {
            self.require(id, ty != Type::NEVER, "cannot have the diverging type")?;
            return self.structure(id).map(|()| ty);
        }
        let first = operands.first().map_or(Type::VOID, |&first| body[first].ty);
        match op {
            Op::Br(label) => self.branch_operands(id, self.carried(id, label)?, &[]).map(|()| Type::NEVER),
            Op::Return => self.branch_operands(id, self.result, &[]).map(|()| Type::NEVER),
            Op::BrIf(label) => {
                let carried = self.carried(id, label)?;
                self.branch_operands(id, carried, &[Type::I32]).map(|()| carried)
            }
            Op::BrTable(list) => {
                let value = if operands.len() == 2 { first } else { Type::VOID };
                self.require(id, !body.targets(list).is_empty(), "has no default")?;
                body.targets(list)
                    .iter()
                    .try_for_each(|&label| self.fits(id, value, self.carried(id, label)?))?;
                self.branch_operands(id, value, &[Type::I32]).map(|()| Type::NEVER)
            }
            Op::Drop => {
                self.require(id, first.has_value(), "has nothing to drop")?;
                self.operands(id, &[first]).map(|()| Type::VOID)
            }
            Op::Select => {
                self.require(id, ty.is_single(), "must give one value")?;
                self.operands(id, &[ty, ty, Type::I32]).map(|()| ty)
            }
            Op::Tuple => {
                self.require(id, ty.is_tuple(), "must have a tuple type")?;
                self.operands(id, self.module.types.values(&ty)).map(|()| ty)
            }
            Op::Unpack => {
                self.require(id, first.is_tuple(), "needs a tuple")?;
                self.operand(operands[0], first)?;
                self.binders(id, &operands[1..], self.module.types.values(&first)).map(|()| Type::VOID)
            }
            Op::Incoming => self.fail(id, "is outside a binder"),
            _ => self.plain(id),
        }
    }

    fn plain(&mut self, id: ExprId) -> Checked<Type> {
        let (module, op) = (self.module, self.body[id].op);
        let last = self.body.operands(id).last().map_or(Type::VOID, |&last| self.body[last].ty);
        let Some(signature) = module.op_signature(self.body, op, last) else {
            return self.fail(id, "has immediates of the wrong kind");
        };
        self.operands(id, &signature.params)?;
        let sends = |label: LabelId, sent: Type| self.fits(id, sent, self.carried(id, label)?);
        match op {
            Op::BrOnNull(label) => sends(label, Type::VOID)?,
            Op::BrOnNonNull(label) => sends(label, last.with_nullable(false))?,
            Op::BrOnCast(label, target) => sends(label, target)?,
            Op::BrOnCastFail(label, target) => sends(label, module.cast_failure_type(last, target))?,
            Op::Rethrow(label) => {
                self.require(id, self.labels.get(label) == Some(&Label::Handler), "is outside its handler")?;
            }
            Op::ReturnCall(func) => self.fits(id, module.types.result(module.funcs[func].ty), self.result)?,
            Op::ReturnCallIndirect(ty, _) | Op::ReturnCallRef(ty) => {
                self.fits(id, module.types.result(ty), self.result)?
            }
            Op::GlobalSet(global) => {
                self.require(id, module.globals[global].mutable, "sets an immutable global")?
            }
            Op::StructSet(ty, field) => {
                self.require(id, module.types.fields(ty)[field as usize].mutable, "sets an immutable field")?;
            }
            Op::Resume(_, list) | Op::ResumeThrow(_, _, list) | Op::ResumeThrowRef(_, list) => {
                self.body.handlers(list).iter().try_for_each(|&handler| self.handler(id, handler))?;
            }
            _ => {}
        }
        Ok(signature.result)
    }

    fn structure(&mut self, id: ExprId) -> Checked {
        let body = self.body;
        let ty = body[id].ty;
        match (body[id].op, body.operands(id)) {
            (Op::Block(label), _) => self.sequence(id, label, Label::Block(ty)),
            (Op::Loop(label), _) => self.sequence(id, label, Label::Loop),
            (Op::If, &[condition, then, otherwise]) => {
                self.operand(condition, Type::I32)?;
                self.arm(then, ty)?;
                self.arm(otherwise, ty)
            }
            (Op::TryTable(list), &[inner]) => {
                body.handlers(list).iter().try_for_each(|&handler| self.handler(id, handler))?;
                self.arm(inner, ty)
            }
            (Op::TryDelegate(label), &[inner]) => {
                let is_block = matches!(self.labels.get(label), Some(Label::Block(_)));
                self.require(id, is_block, "must name a block around it")?;
                self.arm(inner, ty)
            }
            (Op::Try(label), &[inner, ref catches @ ..]) => {
                self.define(id, label, Label::Closed)?;
                self.arm(inner, ty)?;
                self.labels[label] = Label::Handler;
                for (position, &catch) in catches.iter().enumerate() {
                    self.catch(catch, ty, position + 1 == catches.len())?;
                }
                self.labels[label] = Label::Closed;
                Ok(())
            }
            _ => self.fail(id, "is misplaced or has the wrong operands"),
        }
    }

    fn sequence(&mut self, id: ExprId, label: LabelId, state: Label) -> Checked {
        self.define(id, label, state)?;
        let ty = self.body[id].ty;
        match self.body.operands(id) {
            [] => self.fits(id, Type::VOID, ty)?,
            [statements @ .., last] => {
                statements.iter().try_for_each(|&statement| self.operand(statement, Type::VOID))?;
                self.node(*last)?;
                self.fits(*last, self.body[*last].ty, ty)?;
            }
        }
        self.labels[label] = Label::Closed;
        Ok(())
    }

    fn catch(&mut self, id: ExprId, ty: Type, is_last: bool) -> Checked {
        self.claim(id)?;
        let payload: &[Type] = match self.body[id].op {
            Op::Catch(tag) => &self.module.types.func(self.module.tags[tag].ty).params,
            Op::CatchAll if is_last => &[],
            _ => return self.fail(id, "stands where a catch must"),
        };
        let Some((&inner, binders)) = self.body.operands(id).split_last() else {
            return self.fail(id, "has no block");
        };
        self.binders(id, binders, payload)?;
        self.arm(inner, ty)
    }

    fn binders(&mut self, id: ExprId, binders: &[ExprId], values: &[Type]) -> Checked {
        self.require(id, binders.len() == values.len(), "needs one binder per value")?;
        for (&binder, &value) in binders.iter().zip(values.iter().rev()) {
            self.claim(binder)?;
            let is_incoming =
                matches!(*self.body.operands(binder), [only] if self.body[only].op == Op::Incoming);
            match self.body[binder].op {
                Op::LocalSet(local) if is_incoming => {
                    self.fits(binder, value, self.body.local_type(local))?
                }
                Op::Drop if is_incoming => {}
                _ => return self.fail(binder, "stands where a binder must"),
            }
            let incoming = self.body.operand(binder, 0);
            self.fits(incoming, value, self.body[incoming].ty)?;
        }
        Ok(())
    }

    fn handler(&self, id: ExprId, handler: Handler) -> Checked {
        let Some(label) = handler.label() else { return Ok(()) };
        let carried = self.carried(id, label)?;
        let Handler::Catch { tag, with_ref, .. } = handler else { return Ok(()) };
        let types = &self.module.types;
        let mut sent = tag.map_or(Vec::new(), |tag| types.func(self.module.tags[tag].ty).params.clone());
        sent.extend(with_ref.then_some(Type::non_null(HeapType::Exn)));
        self.require(id, types.are_subtypes(&sent, types.values(&carried)), "sends its label the wrong types")
    }
}
