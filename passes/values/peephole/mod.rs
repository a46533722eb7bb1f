//! Folds constants and rewrites small patterns of operators as shorter or cheaper ones.
//!
//! ```wat
//! (i32.eqz (i32.lt_s (i32.add (local.get $x) (i32.const 0)) (i32.const 4)))   ;; before
//! (i32.ge_s (local.get $x) (i32.const 4))                                     ;; after
//! ```
//!
//! The rules are in files by subject, each under the identity that it applies. A rule gives
//! `Some(())` when it has fired, and the node is then tried again.

mod arithmetic;
mod comparisons;
mod conversions;
mod floats;
mod memory;
mod selects;

use smallvec::SmallVec;
use wasm_hone_ir::{Body, EffectScan, ExprId, Features, Literal, Num, Op, Type, deeper};

use super::conditions;
use super::int_ops::{Int, binary};
use crate::analysis::shape::{has_at_most, small_effects};
use crate::{FuncContext, Pass};

pub(super) const PASS: Pass =
    Pass::function("optimize-instructions", "Folds constants and applies peephole rules", run).also_named(&[
        "precompute",
        "pick-load-signs",
        "optimize-added-constants",
        "optimize-added-constants-propagate",
    ]);

/// How many rules may fire on one node, which keeps two that undo each other from looping.
const MAX_REWRITES: usize = 8;

type Fired = Option<()>;

struct Peephole<'a, 'b> {
    cx: &'b FuncContext<'a>,
    body: &'b mut Body,
    scan: EffectScan<'a>,
    changed: bool,
}

fn run(cx: &FuncContext<'_>, body: &mut Body) -> bool {
    let root = body.root();
    let mut peephole = Peephole { cx, body, scan: cx.effects(), changed: false };
    peephole.visit(root);
    peephole.changed
}

impl Peephole<'_, '_> {
    #[inline]
    fn visit(&mut self, id: ExprId) {
        let count = self.body.operands(id).len();
        if count > 0 {
            deeper(|| {
                (0..count).for_each(|index| self.visit(self.body.operand(id, index)));
                self.settle(id);
            });
        }
    }

    #[inline]
    fn settle(&mut self, id: ExprId) {
        for _ in 0..MAX_REWRITES {
            if self.rewrite(id).is_none() {
                break;
            }
            self.changed = true;
        }
    }

    #[inline]
    fn rewrite(&mut self, id: ExprId) -> Fired {
        match self.body[id].op {
            op @ (Op::Num(_) | Op::Lane(..)) if let Some(value) = self.folded(id, op) => {
                self.literal(id, value)
            }
            Op::Num(num) => match binary(self.body, id) {
                Some(node) => self.order_operands(id, node).or_else(|| {
                    if node.op.is_comparison() {
                        self.comparison(id, node)
                    } else {
                        self.arithmetic(id, node)
                    }
                }),
                None if matches!(num, Num::I32Eqz | Num::I64Eqz) => self.eqz(id),
                None => self.conversion(id, num).or_else(|| self.float(id, num)),
            },
            Op::Access(access, arg) => self.access(id, access, arg),
            Op::MemoryCopy(..) | Op::MemoryFill(_) => self.bulk(id),
            Op::Select => self.condition(self.body.operand(id, 2)).or_else(|| self.select(id)),
            Op::If => self.condition(self.body.operand(id, 0)),
            Op::BrIf(_) => self.condition(*self.body.operands(id).last()?),
            _ => None,
        }
    }

    #[inline]
    fn folded(&self, id: ExprId, op: Op) -> Option<Literal> {
        let operands = self.body.operands(id);
        if !operands.iter().all(|&operand| self.body[operand].op.is_literal()) {
            return None;
        }
        let values: SmallVec<[Literal; 3]> =
            operands.iter().filter_map(|&operand| self.body.as_literal(operand)).collect();
        // A vector constant is longer than the splat of a scalar.
        let is_splat = matches!(*values, [only] if only.ty() != Type::V128) && self.body[id].ty == Type::V128;
        wasm_hone_interp::fold(op, &values).filter(|_| !is_splat)
    }

    fn condition(&mut self, id: ExprId) -> Fired {
        conditions::simplify(self.body, id).then(|| self.settle(id))
    }

    fn has_feature(&self, feature: Features) -> bool {
        self.cx.module().features.contains(feature)
    }

    fn is_pure(&mut self, id: ExprId) -> bool {
        small_effects(&mut self.scan, self.body, id).is_some_and(|effects| !effects.has_side_effects())
    }

    /// Whether `b`, evaluated straight after `a`, gives the same value and does nothing new.
    fn is_same_value(&mut self, a: ExprId, b: ExprId) -> bool {
        const MAX_NODES: usize = 16;
        match (self.body[a].op, self.body[b].op) {
            (Op::LocalTee(first) | Op::LocalGet(first), Op::LocalGet(second)) => first == second,
            (first, second) if first != second => false,
            _ => {
                has_at_most(self.body, a, MAX_NODES) && self.body.same_tree(a, b) && {
                    let effects = self.scan.of(self.body, a);
                    effects.is_repeatable() && !effects.leaves()
                }
            }
        }
    }

    /// Makes `id` its own descendant `part`.
    fn keep(&mut self, id: ExprId, part: ExprId) -> Fired {
        self.body.replace(id, part);
        Some(())
    }

    fn literal(&mut self, id: ExprId, value: Literal) -> Fired {
        self.body.set_literal(id, value);
        Some(())
    }

    /// Makes `id` a constant, after whatever `evaluated` does.
    fn constant_after(&mut self, id: ExprId, evaluated: ExprId, value: i64) -> Fired {
        let value = Literal::integer(self.body[id].ty, value);
        if self.is_pure(evaluated) {
            return self.literal(id, value);
        }
        let statements = [self.body.drop(evaluated), self.body.literal(value)];
        self.body.set_block(id, &statements);
        Some(())
    }

    fn set_num(&mut self, id: ExprId, num: Num, operands: &[ExprId]) -> Fired {
        self.body.set(id, Op::Num(num), num.result(), operands);
        Some(())
    }

    /// Makes `id` be `left OP right`.
    fn set_binary(&mut self, id: ExprId, op: Int, left: ExprId, right: ExprId) -> Fired {
        self.set_num(id, op.on(self.body[left].ty), &[left, right])
    }

    /// Makes `id` be `left OP constant`.
    fn set_with_constant(&mut self, id: ExprId, op: Int, left: ExprId, constant: i64) -> Fired {
        let right = self.body.literal(Literal::integer(self.body[left].ty, constant));
        self.set_binary(id, op, left, right)
    }

    /// A new node with the rules applied to it.
    fn settled(&mut self, num: Num, operands: &[ExprId]) -> ExprId {
        let id = self.body.num(num, operands);
        deeper(|| self.settle(id));
        id
    }
}
