//! The ways by which values reach a function's result.

use wasm_hone_ir::{Body, ExprId, IdVec, LabelId, Op, Type};

use crate::analysis::shape::last_statement;
use crate::calls::site::replace_last;

#[derive(Default)]
pub(super) struct ResultFlow {
    /// The nodes whose value is the result. Tail calls are not among them.
    pub(super) values: Vec<ExprId>,
    /// The blocks, loops and `if`s that pass it on.
    carriers: Vec<ExprId>,
    /// The sequences that end with a `br` or `return` that passes it on.
    senders: Vec<ExprId>,
}

impl ResultFlow {
    /// The flow in a function that has a result.
    pub(super) fn new(body: &Body) -> Self {
        let mut flow = Self::default();
        let mut pending = vec![body.root()];
        // For each label, the sequences that end with a `br` to it; none if it has another use.
        let mut senders: IdVec<LabelId, Option<Vec<ExprId>>> =
            IdVec::filled(Some(Vec::new()), body.label_bound());
        body.for_each(|id, expr| match last_statement(body, id).map(|last| (last, body[last].op)) {
            Some((last, Op::Return)) => {
                flow.senders.push(id);
                pending.push(body.operand(last, 0));
            }
            Some((last, Op::Br(label))) if !body.operands(last).is_empty() => {
                senders[label].iter_mut().for_each(|senders| senders.push(id));
            }
            _ if matches!(expr.op, Op::Br(_)) => {}
            _ => body.for_each_label_use(id, |label| senders[label] = None),
        });
        while let Some(id) = pending.pop() {
            match body[id].op {
                _ if body[id].ty == Type::NEVER => continue,
                Op::If => pending.extend(&body.operands(id)[1..]),
                Op::Loop(_) => pending.extend(last_statement(body, id)),
                Op::Block(label) if senders[label].is_some() => {
                    pending.extend(last_statement(body, id));
                    for sender in senders[label].take().into_iter().flatten() {
                        flow.senders.push(sender);
                        pending.extend(last_statement(body, sender).map(|branch| body.operand(branch, 0)));
                    }
                }
                _ => {
                    flow.values.push(id);
                    continue;
                }
            }
            flow.carriers.push(id);
        }
        flow
    }

    /// Drops each value where it arises, so that the function gives none.
    pub(super) fn discard(self, body: &mut Body) {
        for carrier in self.carriers {
            body[carrier].ty = Type::VOID;
        }
        for sender in self.senders {
            let Some(branch) = last_statement(body, sender) else { continue };
            let statements = [body.operand(branch, 0), branch];
            body.set_operands(branch, &[]);
            replace_last(body, sender, &statements);
        }
        for id in self.values {
            let value = body.detach(id);
            match body[id].op {
                op if op.is_literal() || matches!(op, Op::LocalGet(_) | Op::RefNull(_)) => body.set_nop(id),
                // It may be the root or an arm, which must stay a block.
                Op::Block(_) => {
                    let statement = body.drop(value);
                    body[id].ty = Type::VOID;
                    body.set_block(id, &[statement]);
                }
                _ => body.set(id, Op::Drop, Type::VOID, &[value]),
            }
        }
    }
}
