//! What one function does with its parameters, its result and those of its callees.

use std::ops::Range;

use rustc_hash::FxHashMap;
use wasm_hone_ir::{Body, ExprId, FuncHints, FuncId, Id, IdVec, Module, Num, Op};

use super::flow::ResultFlow;
use crate::calls::entry_reads::entry_reads;
use crate::calls::site::is_constant;

/// An argument or a result.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Value {
    Constant(Op),
    /// A read of the parameter at this position.
    Param(u32),
    /// A read of another local.
    Local,
    Computed,
}

/// What becomes of a call's result.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Fate {
    Dropped,
    /// It decides a branch.
    Tested,
    Returned,
    /// It is returned by a tail call, so caller and callee have a result both or neither.
    Tied,
    Used,
}

/// A call to a function whose signature may change.
pub(super) struct Site {
    pub(super) callee: FuncId,
    /// Where its arguments are among those of all the sites.
    arguments: Range<u32>,
    pub(super) fate: Fate,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Param {
    /// How often it is read, other than as the argument of a [`Site`].
    pub(super) own_reads: u32,
    pub(super) is_written: bool,
    /// Whether it is always written before it is read.
    pub(super) is_overwritten: bool,
}

#[derive(Default)]
pub(super) struct Facts {
    pub(super) sites: Vec<Site>,
    arguments: Vec<Value>,
    pub(super) params: Vec<Param>,
    pub(super) has_tail_call: bool,
    /// It has a tail call to a function whose signature stays, or its calls are removable for as
    /// long as they have a result to leave unused.
    pub(super) must_keep_result: bool,
    /// The constant or parameter that it always returns, and in how many places.
    pub(super) result: Option<(Value, usize)>,
}

impl Facts {
    pub(super) fn arguments(&self, site: &Site) -> &[Value] {
        &self.arguments[site.arguments.start as usize..site.arguments.end as usize]
    }

    pub(super) fn new(module: &Module, is_private: &IdVec<FuncId, bool>, func: FuncId, body: &Body) -> Self {
        let value = |id: ExprId| match body[id].op {
            Op::LocalGet(local) if body.is_param(local) => Value::Param(local.index() as u32),
            Op::LocalGet(_) => Value::Local,
            op if is_constant(module, op) => Value::Constant(op),
            _ => Value::Computed,
        };
        let mut facts = Self { params: vec![Param::default(); body.params().len()], ..Self::default() };
        let mut site_of: FxHashMap<ExprId, usize> = FxHashMap::default();
        let mut fates = Vec::new();
        body.for_each(|id, expr| {
            let mut note = |operand: Option<&ExprId>, fate: Fate| {
                fates.extend(
                    operand.filter(|&&call| matches!(body[call].op, Op::Call(_))).map(|&call| (call, fate)),
                );
            };
            match expr.op {
                Op::LocalGet(local) if body.is_param(local) => facts.params[local.index()].own_reads += 1,
                Op::LocalSet(local) | Op::LocalTee(local) if body.is_param(local) => {
                    facts.params[local.index()].is_written = true;
                }
                Op::Drop => note(body.operands(id).first(), Fate::Dropped),
                Op::If | Op::Num(Num::I32Eqz) => note(body.operands(id).first(), Fate::Tested),
                Op::BrIf(_) => note(body.operands(id).last(), Fate::Tested),
                Op::Call(callee) | Op::ReturnCall(callee) if is_private[callee] => {
                    let start = facts.arguments.len();
                    facts.arguments.extend(body.operands(id).iter().map(|&id| value(id)));
                    for argument in &facts.arguments[start..] {
                        if let Value::Param(position) = *argument {
                            facts.params[position as usize].own_reads -= 1;
                        }
                    }
                    facts.has_tail_call |= expr.op.is_tail_call();
                    let fate = if expr.op.is_tail_call() { Fate::Tied } else { Fate::Used };
                    if expr.ty.has_value() {
                        site_of.insert(id, facts.sites.len());
                    }
                    let arguments = start as u32..facts.arguments.len() as u32;
                    facts.sites.push(Site { callee, arguments, fate });
                }
                op if op.is_tail_call() => (facts.has_tail_call, facts.must_keep_result) = (true, true),
                _ => {}
            }
        });

        if is_private[func] && facts.params.iter().any(|param| param.is_written) {
            let reads = entry_reads(body);
            body.params()
                .zip(&mut facts.params)
                .for_each(|(local, param)| param.is_overwritten = !reads[local]);
        }
        facts.must_keep_result |= module.funcs[func].hints.contains(FuncHints::REMOVABLE_IF_UNUSED);
        if is_private[func] && !facts.must_keep_result && !module.signature(func).results.is_empty() {
            let values = ResultFlow::new(body).values;
            let is_known = |first: &Value| match *first {
                Value::Param(position) => !facts.params[position as usize].is_written,
                other => matches!(other, Value::Constant(_)),
            };
            let first = values.first().map(|&id| value(id)).filter(is_known);
            let only =
                first.filter(|&first| !facts.has_tail_call && values.iter().all(|&id| value(id) == first));
            facts.result = only.map(|only| (only, values.len()));
            fates.extend(values.into_iter().map(|id| (id, Fate::Returned)));
        }
        for (call, fate) in fates {
            site_of.get(&call).into_iter().for_each(|&site| facts.sites[site].fate = fate);
        }
        facts
    }
}
