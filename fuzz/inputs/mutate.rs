//! Small changes that turn a case where a pass fires into one where it perhaps must not.

use wasm_hone_ir::{Access, Body, ExprId, Module, Num, Op, Type, verify_body};

use crate::dice::Dice;
use crate::observe::any_number;

/// Changes one node of one function, if that leaves the function valid.
pub(super) fn mutate(module: &mut Module, dice: &Dice) {
    let Some((func, body)) = dice.choose(module.bodies()) else { return };
    let mut body = body.clone();
    let nodes = body.post_order(body.root());
    let id = dice.pick(&nodes);
    let changed =
        if dice.percent(35) { transplant(&mut body, id, &nodes, dice) } else { alter(&mut body, id, dice) };
    if changed.is_some() && verify_body(module, func, &body).is_ok() {
        body.compact();
        module.funcs[func].body = Some(body);
    }
}

/// Puts a copy of other code of the function in place of `id`, or before it.
fn transplant(body: &mut Body, id: ExprId, nodes: &[ExprId], dice: &Dice) -> Option<()> {
    let is_before = dice.percent(60);
    let wanted = if is_before { Type::VOID } else { body[id].ty };
    let donor = dice.choose(nodes.iter().copied().filter(|&other| body[other].ty == wanted))?;
    // A copy must not read a non-nullable local before it is set, nor leave one unset.
    let is_delicate = |root| {
        body.any_under(root, |_, expr| {
            expr.op.local().is_some_and(|local| body.local_type(local).is_non_null())
        })
    };
    if body[id].ty == Type::NEVER || is_delicate(donor) || is_delicate(id) {
        return None;
    }
    let copy = body.duplicate(donor);
    if is_before {
        let own = body.detach(id);
        body.set_block(id, &[copy, own]);
    } else {
        body.replace(id, copy);
    }
    Some(())
}

fn alter(body: &mut Body, id: ExprId, dice: &Dice) -> Option<()> {
    let other_local = |local| {
        let ty = body.local_type(local);
        dice.choose(body.local_ids().filter(|&other| body.local_type(other) == ty && !ty.is_non_null()))
    };
    let op = match body[id].op {
        op if op.is_literal() => body.literal_op(any_number(dice, body[id].ty)?.literal()?),
        Op::Num(old) if dice.percent(70) => {
            let is_alike = |new: &&Num| {
                (new.params(), new.result(), new.feature()) == (old.params(), old.result(), old.feature())
            };
            Op::Num(*dice.choose(Num::ALL.iter().filter(is_alike))?)
        }
        Op::Access(old, arg) => {
            let is_alike = |new: &&Access| {
                (new.params(), new.result(), new.kind()) == (old.params(), old.result(), old.kind())
            };
            let new = *dice
                .choose(Access::ALL.iter().filter(is_alike).filter(|new| new.feature() == old.feature()))?;
            let offset = arg.offset() ^ dice.pick(&[0, 0, 1, 4]);
            Op::Access(new, wasm_hone_ir::MemArg::natural(new, arg.memory(), offset))
        }
        Op::LocalGet(local) => Op::LocalGet(other_local(local)?),
        Op::LocalSet(local) => Op::LocalSet(other_local(local)?),
        Op::LocalTee(local) => Op::LocalTee(other_local(local)?),
        _ if body.locals().iter().any(|ty| ty.is_non_null()) => return None,
        _ => {
            let last = dice.choose(1..body.operands(id).len())?;
            body.operands_mut(id).swap(last - 1, last);
            return Some(());
        }
    };
    body[id].op = op;
    Some(())
}
