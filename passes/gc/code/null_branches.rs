//! Makes null checks into the branches that leave a non-null reference, and lets those that fail
//! alike share their code.
//!
//! ```wat
//! (br_if $out (ref.is_null (local.tee $x (call $f))))  =>  (local.set $x (br_on_null $out (call $f)))
//!
//! (block $ok (result (ref $t))
//!   (br_on_non_null $ok (call $f))                     =>  (br_on_null $fail (call $f))
//!   (call $throw) (unreachable))
//! ```

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use wasm_hone_ir::{Body, ExprId, Features, IdVec, LabelId, LocalId, Module, Num, Op, Type};

use super::assigned::reads_initial_value;
use super::facts::learn;
use crate::{FuncContext, Pass};

pub(crate) const PASS: Pass =
    Pass::function("null-branches", "Makes null checks into br_on_null, and shares their failures", run);

fn run(cx: &FuncContext<'_>, body: &mut Body) -> bool {
    if !cx.module().features.contains(Features::GC) {
        return false;
    }
    let (mut has_test, mut has_branch) = (false, false);
    body.for_each(|_, expr| {
        has_test |= expr.op == Op::RefIsNull;
        has_branch |= matches!(expr.op, Op::BrOnNonNull(_));
    });
    let changed = has_test && branch_on_tests(cx.module(), body);
    let has_shared = (changed || has_branch) && share_failures(body);
    changed || has_shared
}

/// For each local, whether it has one write and is never null when it is read.
fn non_null_where_read(module: &Module, body: &mut Body) -> (IdVec<LocalId, bool>, bool) {
    let reads_initial = reads_initial_value(body);
    let (knowledge, changed) = learn(module, body, &reads_initial);
    let mut faults: IdVec<LocalId, u32> =
        body.local_ids().map(|local| reads_initial.get(local).map_or(0, |&is| is.into())).collect();
    body.for_each(|id, expr| match expr.op {
        Op::LocalGet(local) if knowledge.of(body, id).ty.is_nullable() => faults[local] += 1,
        Op::LocalSet(local) | Op::LocalTee(local) => faults[local] += 1,
        _ => {}
    });
    (faults.values().iter().map(|&count| count == 1).collect(), changed)
}

fn branch_on_tests(module: &Module, body: &mut Body) -> bool {
    let (is_eligible, mut changed) = non_null_where_read(module, body);
    let label_uses = body.label_uses();
    for id in body.post_order(body.root()) {
        let (op, operands) = (body[id].op, body.operands(id));
        let (Op::If | Op::BrIf(_), Type::VOID, Some(&condition)) = (op, body[id].ty, operands.first()) else {
            continue;
        };
        let is_negated = body[condition].op == Op::Num(Num::I32Eqz);
        let test = if is_negated { body.operand(condition, 0) } else { condition };
        let (Op::RefIsNull, &[tee]) = (body[test].op, body.operands(test)) else { continue };
        let (Op::LocalTee(local), &[value]) = (body[tee].op, body.operands(tee)) else { continue };
        let non_null = body[value].ty.with_nullable(false);
        let checked = |body: &mut Body, label: LabelId| body.add(Op::BrOnNull(label), non_null, &[value]);
        match (op, operands) {
            _ if !is_eligible[local] => continue,
            (Op::BrIf(label), _) if !is_negated => {
                let checked = checked(body, label);
                body.set(id, Op::LocalSet(local), Type::VOID, &[checked]);
            }
            (Op::If, &[_, then, otherwise]) => {
                let (if_null, if_not) = if is_negated { (otherwise, then) } else { (then, otherwise) };
                let label = body.add_label();
                if body.operands(if_null).is_empty() {
                    let checked = checked(body, label);
                    let set = body.local_set(local, checked);
                    body.set(id, Op::Block(label), Type::VOID, &[set, if_not]);
                } else if diverges(body, &label_uses, if_null) {
                    let branch = body.add(Op::BrOnNonNull(label), Type::VOID, &[value]);
                    let statements = [&[branch], body.operands(if_null)].concat();
                    let checked = body.add(Op::Block(label), non_null, &statements);
                    let set = body.local_set(local, checked);
                    body.set_block(id, &[set, if_not]);
                } else {
                    continue;
                }
            }
            _ => continue,
        }
        changed = true;
    }
    changed
}

fn diverges(body: &Body, label_uses: &IdVec<LabelId, u32>, block: ExprId) -> bool {
    matches!(body[block].op, Op::Block(label) if label_uses.get(label) == Some(&0))
        && body.operands(block).last().is_some_and(|&last| body[last].ty == Type::NEVER)
}

/// A block that gives a reference unless it is null, and otherwise diverges.
#[derive(Clone, Copy)]
struct Check {
    block: ExprId,
    /// The position of the `br_on_non_null` in the block.
    position: usize,
}

impl Check {
    fn at(body: &Body, block: ExprId) -> Option<Self> {
        let (Op::Block(label), [statements @ .., last]) = (body[block].op, body.operands(block)) else {
            return None;
        };
        let position =
            statements.iter().rposition(|&statement| body[statement].op == Op::BrOnNonNull(label))?;
        (body[*last].ty == Type::NEVER).then_some(Self { block, position })
    }

    fn failure(self, body: &Body) -> &[ExprId] {
        &body.operands(self.block)[self.position + 1..]
    }

    /// Ends the block with `op` on the reference, in place of the branch and the failure.
    fn replace_failure(self, body: &mut Body, op: Op) {
        let statements = body.operands(self.block)[..=self.position].to_vec();
        let value = body.operand(statements[self.position], 0);
        body.set(statements[self.position], op, body[value].ty.with_nullable(false), &[value]);
        body.set_operands(self.block, &statements);
    }
}

/// Whether `statement` can move to the end of the function, from outside any handler.
fn is_movable(body: &Body, statement: ExprId) -> bool {
    !body.any_under(statement, |id, expr| {
        let mut uses_label = expr.op.is_structured();
        body.for_each_label_use(id, |_| uses_label = true);
        uses_label || expr.op.local().is_some_and(|local| !body.is_param(local))
    })
}

fn share_failures(body: &mut Body) -> bool {
    let mut checks = Vec::new();
    let mut pending = vec![(body.root(), false)];
    while let Some((id, is_guarded)) = pending.pop() {
        checks.extend(Check::at(body, id).map(|check| (check, is_guarded)));
        let is_guarded =
            is_guarded || matches!(body[id].op, Op::Try(_) | Op::TryTable(_) | Op::TryDelegate(_));
        pending.extend(body.operands(id).iter().map(|&operand| (operand, is_guarded)));
    }
    let mut changed = false;
    let mut alike: IndexMap<Vec<u64>, Vec<Check>, FxBuildHasher> = IndexMap::default();
    for (check, is_guarded) in checks {
        let failure = check.failure(body);
        match (body[failure[0]].op, body.operands(failure[0])) {
            (Op::Br(label), []) => check.replace_failure(body, Op::BrOnNull(label)),
            (Op::Unreachable, _) => check.replace_failure(body, Op::RefAsNonNull),
            _ => {
                if !is_guarded && failure.iter().all(|&statement| is_movable(body, statement)) {
                    let hashes = failure.iter().map(|&statement| body.tree_hash(statement, |_| {})).collect();
                    alike.entry(hashes).or_default().push(check);
                }
                continue;
            }
        }
        changed = true;
    }
    let mut root = body.root();
    for mut group in alike.into_values() {
        let failure = group[0].failure(body).to_vec();
        group.retain(|check| {
            check.failure(body).iter().zip(&failure).all(|(&ours, &theirs)| body.same_tree(ours, theirs))
        });
        if group.len() < 2 {
            continue;
        }
        let (label, ty) = (body.add_label(), body[root].ty);
        group.into_iter().for_each(|check| check.replace_failure(body, Op::BrOnNull(label)));
        let returned = if ty.has_value() { vec![root] } else { Vec::new() };
        let mut statements = if ty.has_value() { Vec::new() } else { vec![root] };
        statements.push(body.add(Op::Return, Type::NEVER, &returned));
        let checked = body.add(Op::Block(label), Type::VOID, &statements);
        root = body.block(ty, &[&[checked], &*failure].concat());
        body.set_root(root);
        changed = true;
    }
    changed
}
