//! The handlers of a legacy `try`, laid out as blocks that branches or a `try_table` go to.
//!
//! ```wat
//! (block $done
//!   (block $second
//!     (local.set $payload (block $first (result i32) CODE (br $done)))
//!     FIRST_HANDLER (br $done))
//!   SECOND_HANDLER)
//! ```

use wasm_hone_ir::{Body, ExprId, IdVec, LabelId, Op, TagId, Type};

use crate::analysis::shape::last_statement;
use crate::calls::leave;

/// A `catch` or `catch_all` on its way to becoming a block.
pub(super) struct Clause {
    pub(super) tag: Option<TagId>,
    pub(super) label: LabelId,
    /// What a branch to the label carries, and the binders for it, the last value's first.
    pub(super) carried: Type,
    pub(super) binders: Vec<ExprId>,
    pub(super) handler: ExprId,
}

impl Clause {
    /// The clause for the node `catch`, whose payload has the type `carried`.
    pub(super) fn new(body: &mut Body, catch: ExprId, carried: Type) -> Self {
        let (&handler, binders) = body.operands(catch).split_last().expect("a catch has a block");
        Self {
            tag: caught_tag(body, catch),
            binders: binders.to_vec(),
            label: body.add_label(),
            carried,
            handler,
        }
    }
}

/// The tag of a `catch`; none for `catch_all`.
pub(super) fn caught_tag(body: &Body, catch: ExprId) -> Option<TagId> {
    if let Op::Catch(tag) = body[catch].op { Some(tag) } else { None }
}

/// Whether control may reach the end of `block`. Labels that `uses` does not know count as used.
fn may_complete(body: &Body, block: ExprId, uses: &IdVec<LabelId, u32>) -> bool {
    last_statement(body, block).is_none_or(|last| body[last].ty != Type::NEVER)
        || body[block].op.defined_label().is_none_or(|label| uses.get(label) != Some(&0))
}

/// Rewrites the `try` at `id` as the block `done`, which runs `code` and then leaves, with the
/// `clauses` after it. `code` is a block, or a `try_table` around one.
pub(super) fn lay_out(
    body: &mut Body,
    id: ExprId,
    done: LabelId,
    code: ExprId,
    clauses: &[Clause],
    uses: &IdVec<LabelId, u32>,
) {
    let (mut statements, mut last) = (Vec::new(), code);
    for clause in clauses {
        let block = if let Op::TryTable(_) = body[last].op { body.operand(last, 0) } else { last };
        if may_complete(body, block, uses) {
            statements.extend(leave(body, Op::Br(done), last));
        } else {
            // Code that never completes can have any type, which saves the branch.
            (body[block].ty, body[last].ty) = (clause.carried, clause.carried);
            statements.push(last);
        }
        let arrival = body.add(Op::Block(clause.label), clause.carried, &statements);
        let bound = match *clause.binders {
            [] => arrival,
            [binder] => {
                body.set_operands(binder, &[arrival]);
                binder
            }
            _ => body.add(Op::Unpack, Type::VOID, &[&[arrival], &clause.binders[..]].concat()),
        };
        (statements, last) = (vec![bound], clause.handler);
    }
    statements.push(last);
    body.set(id, Op::Block(done), body[id].ty, &statements);
}
