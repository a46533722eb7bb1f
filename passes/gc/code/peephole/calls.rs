//! Calls through references, and calls that the toolchain says may go.

use wasm_hone_ir::{Body, EffectScan, ExprId, FuncHints, FuncId, Module, Op};

use super::Rewriter;
use crate::analysis::survey::is_call_without_effects;
use crate::gc::code::edit::{drops, select_operands};
use crate::gc::code::known::Source;

/// Rewrites the call `id`, whose last operand is known to be `func`, as a direct call.
pub(crate) fn call_directly(
    module: &Module,
    effects: &mut EffectScan<'_>,
    body: &mut Body,
    id: ExprId,
    func: FuncId,
) {
    let op = if body[id].op.is_tail_call() { Op::ReturnCall(func) } else { Op::Call(func) };
    let arguments: Vec<usize> = (0..module.signature(func).params.len()).collect();
    select_operands(body, id, op, &arguments, &mut |body, operand| {
        !effects.of(body, operand).has_side_effects()
    });
}

impl Rewriter<'_> {
    pub(super) fn call_ref(&mut self, id: ExprId) -> bool {
        let mut operands = self.body.operands(id).to_vec();
        let last = operands.len() - 1;
        let (op, known) = (self.body[id].op, self.known(operands[last]));
        let (Op::CallRef(ty) | Op::ReturnCallRef(ty)) = op else { return false };
        match (known.source, self.body[operands[last]].op) {
            (Some(Source::Func(func)), _)
                if self.module.types.is_subtype(known.ty, self.body[operands[last]].ty) =>
            {
                call_directly(self.module, &mut self.effects, self.body, id, func);
            }
            (_, Op::TableGet(table)) => {
                operands[last] = self.body.operand(operands[last], 0);
                let op = if op.is_tail_call() {
                    Op::ReturnCallIndirect(ty, table)
                } else {
                    Op::CallIndirect(ty, table)
                };
                self.body.set(id, op, self.body[id].ty, &operands);
            }
            _ => return false,
        }
        true
    }

    pub(super) fn unused_call(&mut self, id: ExprId) -> bool {
        let call = self.body.operand(id, 0);
        let Op::Call(func) = self.body[call].op else { return false };
        let is_removable = self.module.funcs[func].hints.contains(FuncHints::REMOVABLE_IF_UNUSED)
            || is_call_without_effects(self.module, func);
        if is_removable {
            let operands = self.body.operands(call).to_vec();
            let statements = drops(self.body, &operands);
            self.body.set_block(id, &statements);
        }
        is_removable
    }
}
