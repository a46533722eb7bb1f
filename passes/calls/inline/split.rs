//! Partial inlining: splits a function into a light head, which is inlined, and its heavy parts.
//!
//! ```wat
//! (func $log (if (i32.eqz (global.get $on)) (then (return))) HEAVY)              ;; before
//! (func $log (if (i32.eqz (global.get $on)) (then (return))) (call $log.part1))  ;; after
//! ```
//!
//! The head is the code that runs before and between the first few conditions. A part takes the
//! locals that it reads as parameters, and nothing after it may read one that it writes.

use wasm_hone_ir::{Body, ExprId, Func, FuncHints, FuncId, IdVec, LabelId, LocalId, Module, Op, Type};

use super::callee::Callee;
use super::policy::Policy;
use crate::calls::CallGraph;
use crate::calls::entry_reads::entry_reads;
use crate::calls::site::{leave, reorder_locals};

/// The most nodes in one statement or condition that stays in the head.
const MAX_LIGHT_NODES: usize = 12;
/// How many statements and blocks are looked at for each condition allowed.
const STEPS_PER_IF: usize = 6;
/// More conditions than this no longer make a light head.
const MAX_IFS: usize = 32;
const MAX_PARAMS: usize = 1000;

/// Splits the functions that start with guards, and returns them.
pub(super) fn split_guards(module: &mut Module, graph: &CallGraph, policy: &Policy) -> Vec<FuncId> {
    let mut heads = if policy.partial_ifs > 0 { module.funcs.ids().to_vec() } else { Vec::new() };
    heads.retain(|&func| {
        let item = &module.funcs[func];
        let Some(body) = item.body.as_ref().filter(|_| graph.sites(func) > 0) else { return false };
        let is_inlined_whole = || {
            let is_moved = graph.sites(func) == 1 && !graph.escapes(func) && policy.moves(body.node_count());
            !item.hints.contains(FuncHints::NO_FULL_INLINE)
                && (is_moved || policy.is_light(&Callee::new(module, body)))
        };
        if item.hints.intersects(FuncHints::NO_PARTIAL_INLINE | FuncHints::REMOVABLE_IF_UNUSED)
            || is_inlined_whole()
        {
            return false;
        }
        let result = module.types.result(item.ty);
        find_parts(body, result, policy.partial_ifs.min(MAX_IFS))
            .map(|parts| cut(module, func, parts))
            .is_some()
    });
    heads
}

/// The statements of `sequence` from `start` on, as a function of their own.
struct Part {
    sequence: ExprId,
    start: usize,
    body: Body,
    arguments: Vec<LocalId>,
    /// Whether its result is the function's, rather than the sequence's.
    returns: bool,
    has_tail_call: bool,
}

struct Finder<'a> {
    body: &'a Body,
    result: Type,
    ifs_left: usize,
    steps_left: usize,
    is_conditional: bool,
    /// The labels of the blocks that end where the function does.
    exits: Vec<LabelId>,
    /// The locals that an earlier part writes, unseen by the head.
    is_stale: IdVec<LocalId, bool>,
    parts: Vec<Part>,
}

fn find_parts(body: &Body, result: Type, ifs: usize) -> Option<Vec<Part>> {
    let mut finder = Finder {
        body,
        result,
        ifs_left: ifs,
        steps_left: ifs * STEPS_PER_IF,
        is_conditional: false,
        exits: Vec::new(),
        is_stale: IdVec::filled(false, body.locals().len()),
        parts: Vec::new(),
    };
    finder.block(body.root(), true)?;
    Some(finder.parts).filter(|parts| !parts.is_empty())
}

impl Finder<'_> {
    /// Divides a block between the head and parts. `is_last` if the function ends where it does.
    fn block(&mut self, id: ExprId, is_last: bool) -> Option<()> {
        let body = self.body;
        let is_last = is_last && body[id].ty == self.result;
        self.exits.extend(body[id].op.defined_label().filter(|_| is_last));
        let statements = body.operands(id);
        for (position, &statement) in statements.iter().enumerate() {
            let is_final = is_last && position + 1 == statements.len();
            if !self.keep(statement, is_final)? {
                return self.add_part(id, position, is_last);
            }
        }
        Some(())
    }

    /// Whether `statement` stays in the head, perhaps with parts cut out of it.
    fn keep(&mut self, statement: ExprId, is_last: bool) -> Option<bool> {
        let body = self.body;
        if self.steps_left == 0 {
            return Some(false);
        }
        self.steps_left -= 1;
        let is_test =
            matches!(body[statement].op, Op::If | Op::BrIf(_) | Op::BrOnNull(_) | Op::BrOnNonNull(_));
        if is_test && self.ifs_left == 0 {
            return Some(false);
        }
        match (body[statement].op, body.operands(statement)) {
            (Op::Block(_), _) => self.block(statement, is_last)?,
            (Op::If, &[condition, then, otherwise]) if self.is_light(condition) => {
                self.ifs_left -= 1;
                let was_conditional = std::mem::replace(&mut self.is_conditional, true);
                self.block(then, is_last)?;
                self.block(otherwise, is_last)?;
                let leaves =
                    |arm: ExprId| body.operands(arm).last().is_some_and(|&last| body[last].ty == Type::NEVER);
                self.is_conditional = was_conditional || leaves(then) || leaves(otherwise);
            }
            _ if self.is_light(statement) => {
                self.ifs_left -= usize::from(is_test);
                self.is_conditional |= is_test;
            }
            _ => return Some(false),
        }
        Some(true)
    }

    fn is_light(&self, id: ExprId) -> bool {
        let mut nodes = 0..MAX_LIGHT_NODES;
        !self.body.any_under(id, |_, expr| match expr.op {
            Op::LocalGet(local) if self.is_stale[local] => true,
            Op::Call(_) | Op::CallIndirect(..) | Op::CallRef(_) => true,
            op => op.is_structured() || op.is_tail_call() || nodes.next().is_none(),
        })
    }

    fn add_part(&mut self, sequence: ExprId, start: usize, is_last: bool) -> Option<()> {
        let source = self.body;
        let statements = &source.operands(sequence)[start..];
        let (mut returns, mut has_tail_call, mut is_closed) = (false, false, true);
        let mut is_inside = IdVec::filled(false, source.label_bound());
        let mut written = Vec::new();
        for &statement in statements {
            source.any_under(statement, |id, expr| {
                expr.op.defined_label().into_iter().for_each(|label| is_inside[label] = true);
                source.for_each_label_use(id, |label| {
                    returns |= !is_inside[label];
                    is_closed &= is_inside[label] || self.exits.contains(&label);
                });
                has_tail_call |= expr.op.is_tail_call();
                returns |= expr.op == Op::Return || has_tail_call;
                written.extend(expr.op.local().filter(|_| !matches!(expr.op, Op::LocalGet(_))));
                false
            });
        }
        let diverges = statements.last().is_some_and(|&last| source[last].ty == Type::NEVER);
        let returns = returns || diverges || is_last;
        if !self.is_conditional || !is_closed || returns && !(is_last || diverges) {
            return None;
        }

        let mut body = self.extract(statements, if returns { self.result } else { source[sequence].ty });
        let reads = entry_reads(&body);
        let arguments: Vec<LocalId> = source.local_ids().filter(|&local| reads[local]).collect();
        let is_available = |&local: &LocalId| {
            !self.is_stale[local] && (source.is_param(local) || !source.local_type(local).is_non_null())
        };
        if arguments.len() > MAX_PARAMS || !arguments.iter().all(is_available) {
            return None;
        }
        let order: Vec<LocalId> =
            arguments.iter().copied().chain(source.local_ids().filter(|&local| !reads[local])).collect();
        reorder_locals(&mut body, &order, arguments.len());
        written.into_iter().for_each(|local| self.is_stale[local] |= !returns);
        self.parts.push(Part { sequence, start, body, arguments, returns, has_tail_call });
        Some(())
    }

    /// A body of `statements`, with the same locals, whose root stands for every exit.
    fn extract(&self, statements: &[ExprId], ty: Type) -> Body {
        let mut body = self.body.clone();
        let label = body.add_label();
        let root = body.add(Op::Block(label), ty, statements);
        body.set_root(root);
        for id in body.post_order(root) {
            body.map_label_uses(id, |used| if self.exits.contains(&used) { label } else { used });
        }
        body.compact();
        body
    }
}

/// Makes functions of `parts`, and calls them in their place.
fn cut(module: &mut Module, func: FuncId, parts: Vec<Part>) {
    let Some(mut head) = module.funcs[func].body.take() else { return };
    for (number, part) in (1..).zip(parts) {
        let result = part.body[part.body.root()].ty;
        let results = module.types.values(&result).to_vec();
        let ty = module.types.add_func(&part.body.locals()[..part.arguments.len()], &results);
        let mut item = Func::new(ty, part.body);
        item.name = module.funcs[func].name.as_ref().map(|name| format!("{name}.part{number}"));
        item.hints = FuncHints::NO_FULL_INLINE | FuncHints::NO_PARTIAL_INLINE;
        let callee = module.funcs.add(item);

        let arguments: Vec<ExprId> = part.arguments.iter().map(|&local| head.local_get(local)).collect();
        let mut statements = head.operands(part.sequence)[..part.start].to_vec();
        // A plain call would let a cycle of tail calls grow the stack.
        let op = if part.has_tail_call { Op::ReturnCall(callee) } else { Op::Call(callee) };
        let call = head.typed(module, op, &arguments);
        if part.returns && !part.has_tail_call {
            statements.extend(leave(&mut head, Op::Return, call));
        } else {
            statements.push(call);
        }
        head.set_operands(part.sequence, &statements);
    }
    head.compact();
    module.funcs[func].body = Some(head);
}
