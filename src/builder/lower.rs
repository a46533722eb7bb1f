//! From an [`Expr`] to the IR. Operands are checked here; the verifier then checks control flow.

use wasm_hone_ir::{Body, ExprId, Id, LabelId, LocalId, Module, Op, Type, deeper};

use super::check::{self, Checked, require};
use super::expr::{Expr, Kind};
use crate::Features;

pub(super) fn function(module: &mut Module, body: Body, statements: &[Expr], result: Type) -> Checked<Body> {
    check::value_types(module, body.locals())?;
    let mut lowering = Lowering { module, body, labels: Vec::new() };
    let root = lowering.sequence(None, result, false, statements)?;
    Ok(lowering.finish(root))
}

pub(super) fn constant(module: &mut Module, expr: &Expr, ty: Type) -> Checked<Body> {
    let mut lowering = Lowering { module, body: Body::new(&[]), labels: Vec::new() };
    let root = lowering.expr(expr)?;
    for id in lowering.body.post_order(root) {
        let op = lowering.body[id].op;
        require(check::is_constant(lowering.module, op), || format!("this {} is not constant", op.name()))?;
    }
    lowering.fits(root, ty)?;
    Ok(lowering.finish(root))
}

struct Lowering<'a> {
    module: &'a mut Module,
    body: Body,
    /// For each enclosing block: the user's label, the body's, and the type that a branch carries.
    labels: Vec<(Option<LabelId>, LabelId, Type)>,
}

impl Lowering<'_> {
    fn finish(mut self, root: ExprId) -> Body {
        self.body.set_root(root);
        self.body.compact();
        self.body
    }

    fn fits(&self, id: ExprId, expected: Type) -> Checked {
        let (name, found) = (self.body[id].op.name(), self.body[id].ty);
        require(found != Type::NEVER, || format!("{name} gives no value, so it can only be a statement"))?;
        let fits = self.module.types.is_subtype(found, expected);
        require(fits, || format!("{name} gives {found:?} where {expected:?} is expected"))
    }

    fn local(&self, local: LocalId) -> Checked {
        require(local.index() < self.body.locals().len(), || "a parameter or local does not exist".into())
    }

    fn sequence(
        &mut self,
        name: Option<LabelId>,
        ty: Type,
        is_loop: bool,
        statements: &[Expr],
    ) -> Checked<ExprId> {
        let label = self.body.add_label();
        self.labels.push((name, label, if is_loop { Type::VOID } else { ty }));
        let mut ids = Vec::new();
        for (position, statement) in (1..).zip(statements) {
            let id = self.expr(statement)?;
            // In the IR, only the last statement of a block may diverge.
            let is_early_exit = self.body[id].ty == Type::NEVER && position < statements.len();
            ids.push(if is_early_exit { self.body.block(Type::VOID, &[id]) } else { id });
        }
        self.labels.pop();
        Ok(self.body.add(if is_loop { Op::Loop(label) } else { Op::Block(label) }, ty, &ids))
    }

    fn expr(&mut self, expr: &Expr) -> Checked<ExprId> {
        deeper(|| self.node(expr))
    }

    fn node(&mut self, expr: &Expr) -> Checked<ExprId> {
        if let Kind::Block { label, results, is_loop } = &expr.kind {
            check::value_types(self.module, results)?;
            let ty = self.module.types.tuple(results);
            return self.sequence(*label, ty, *is_loop, &expr.operands);
        }
        let operands = expr.operands.iter().map(|operand| self.expr(operand)).collect::<Checked<Vec<_>>>()?;
        let op = match &expr.kind {
            Kind::Literal(value) => return Ok(self.body.literal(*value)),
            Kind::Assign(locals) => {
                require(!locals.is_empty(), || "there is no local to set".into())?;
                locals.iter().try_for_each(|&local| self.local(local))?;
                return Ok(self.body.assign(locals, operands[0]));
            }
            Kind::Shuffle(lanes) => Op::Shuffle(self.body.add_wide(u128::from_le_bytes(*lanes))),
            Kind::BrTable(labels) => Op::BrTable(self.body.add_targets(labels.clone())),
            Kind::TryTable(handlers) => Op::TryTable(self.body.add_handlers(handlers.clone())),
            Kind::If | Kind::Block { .. } => Op::If,
            Kind::Op(op) => self.plain_op(*op)?,
        };
        let id = self.body.add(op, Type::VOID, &operands);
        let mut items = Vec::new();
        self.body.for_each_item_at(id, |item| items.push(item));
        items.into_iter().try_for_each(|item| check::item(self.module, item))?;
        let carried = self.resolve_labels(id)?;
        self.body[id].ty = self.result(op, &operands, carried)?;
        Ok(id)
    }

    /// Checks an operator that the user gave as it is.
    fn plain_op(&self, op: Op) -> Checked<Op> {
        let has_pool = matches!(op, Op::BrTable(_) | Op::V128Const(_) | Op::Shuffle(_) | Op::StringConst(_));
        let is_foreign = [Features::STACK_SWITCHING, Features::LEGACY_EXCEPTIONS].contains(&op.feature());
        let is_plain =
            !(has_pool || is_foreign || op.is_structured() || matches!(op, Op::Unpack | Op::Incoming));
        require(is_plain, || format!("`Expr::op` does not build {}", op.name()))?;
        op.local().map_or(Ok(()), |local| self.local(local))?;
        check::type_immediates(self.module, op)?;
        Ok(match op {
            Op::RefNull(ty) => Op::RefNull(self.module.types.null_type(ty)),
            _ => op,
        })
    }

    /// Puts the body's labels in place of the user's, and gives the type that the last one takes.
    fn resolve_labels(&mut self, id: ExprId) -> Checked<Type> {
        let (mut carried, mut is_resolved) = (Type::VOID, true);
        self.body.map_label_uses(id, |name| match self.labels.iter().rfind(|(own, ..)| *own == Some(name)) {
            Some(&(_, label, ty)) => {
                carried = ty;
                label
            }
            None => {
                is_resolved = false;
                name
            }
        });
        require(is_resolved, || format!("{} names a label that is not around it", self.body[id].op.name()))?;
        Ok(carried)
    }

    fn result(&mut self, op: Op, operands: &[ExprId], carried: Type) -> Checked<Type> {
        let types: Vec<Type> = operands.iter().map(|&operand| self.body[operand].ty).collect();
        let last = types.last().copied().unwrap_or(Type::VOID);
        Ok(match (op, &*types) {
            (Op::If | Op::TryTable(_), _) => last,
            (Op::Br(_) | Op::BrTable(_) | Op::Return, _) => Type::NEVER,
            (Op::BrIf(_), _) => carried,
            (Op::Drop, _) => Type::VOID,
            (Op::Select, &[first, second, _]) => self.module.types.join(first, second).unwrap_or(first),
            (Op::Tuple, [_, _, ..]) => {
                check::value_types(self.module, &types).map(|()| self.module.types.tuple(&types))?
            }
            _ => {
                let wrong_count = || format!("{} cannot take {} operands", op.name(), operands.len());
                let signature = self.module.op_signature(&self.body, op, last).ok_or_else(wrong_count)?;
                require(signature.params.len() == operands.len(), wrong_count)?;
                let mut pairs = operands.iter().zip(&signature.params);
                let fit = pairs.try_for_each(|(&operand, &ty)| self.fits(operand, ty));
                fit.map_err(|problem| format!("in {}, {problem}", op.name()))?;
                signature.result
            }
        })
    }
}
