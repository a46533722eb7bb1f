//! Tail calls that may pause.
//!
//! A tail call leaves no frame, so a rewind enters the first function of a chain and finds the
//! frame of the last. The functions of such chains therefore *tag* their frames, and one that finds
//! another's tag passes the rewind on with a tail call. That needs every target to be known and to
//! have a frame; any other tail call that may pause becomes an ordinary call.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxHashMap, FxHashSet};
use wasm_hone_ir::{
    Body, ElemItems, ElemMode, ExprId, Func, FuncId, HeapType, Item, Module, Op, TableId, Type,
};

use super::roles::{Role, Roles};
use super::runtime::Runtime;
use crate::ModuleContext;
use crate::analysis::survey;
use crate::lowering::{bodies, template};

pub(super) struct TailCalls {
    kept: FxHashSet<Op>,
    /// The functions that make or receive a kept tail call, by result. A tag is a position here.
    chains: IndexMap<Type, IndexSet<FuncId>>,
}

/// How a function tells its own frames, and where it sends a rewind that is not for it.
#[derive(Clone, Copy)]
pub(super) struct Redirect {
    pub(super) tag: i32,
    /// Takes the tag that was found.
    pub(super) func: FuncId,
}

fn result_of(module: &Module, func: FuncId) -> Type {
    module.types.result(module.funcs[func].ty)
}

impl TailCalls {
    pub(super) fn plan(cx: &ModuleContext<'_>, module: &Module, roles: &Roles, funcs: &[FuncId]) -> Self {
        let mut this = Self { kept: FxHashSet::default(), chains: IndexMap::new() };
        let mut callers: IndexMap<Op, Vec<FuncId>> = IndexMap::new();
        for (func, body) in funcs.iter().filter_map(|&func| Some((func, module.funcs[func].body.as_ref()?))) {
            body.for_each(|_, expr| {
                if expr.op.is_tail_call() && roles.may_pause(func, expr.op) {
                    callers.entry(expr.op).or_default().push(func);
                }
            });
        }
        let tables = if callers.is_empty() { FxHashMap::default() } else { fixed_tables(module) };
        let mut first_lost = None;
        for (op, callers) in callers {
            let result = result_of(module, callers[0]);
            let can_enter = |&func: &FuncId| {
                roles.of(func) == Role::Instrumented
                    && result_of(module, func) == result
                    && !module.signature(func).params.iter().any(|ty| ty.is_non_null())
            };
            let targets = targets(module, &tables, op)
                .map(|all| all.into_iter().filter(|&func| roles.pauses(func)).collect::<Vec<_>>())
                .filter(|targets| targets.iter().all(can_enter))
                .filter(|_| callers.iter().all(|&caller| result_of(module, caller) == result));
            if let Some(targets) = targets {
                this.kept.insert(op);
                this.chains.entry(result).or_default().extend(callers.into_iter().chain(targets));
            } else if op.callee().is_none_or(|callee| roles.of(callee) == Role::Instrumented) {
                first_lost.get_or_insert(callers[0]);
            }
        }
        if let Some(func) = first_lost {
            cx.warn(format!(
                "--asyncify: some tail calls that may pause became ordinary calls, the first in {}; a long \
                 chain of them can overflow the stack",
                module.describe_func(func)
            ));
        }
        this
    }

    /// Turns the tail calls that may pause, and are not kept, into a call and a return.
    pub(super) fn lower_others(&self, module: &Module, roles: &Roles, func: FuncId, body: &mut Body) {
        let (mut sequences, mut has_handlers) = (Vec::new(), false);
        body.for_each(|id, expr| {
            has_handlers |= matches!(expr.op, Op::Try(_) | Op::TryTable(_) | Op::TryDelegate(_));
            let last = body.operands(id).last().map(|&last| body[last].op);
            if last
                .is_some_and(|op| op.is_tail_call() && roles.may_pause(func, op) && !self.kept.contains(&op))
            {
                sequences.push(id);
            }
        });
        let mut moved = Vec::new();
        for sequence in sequences {
            let mut statements = body.operands(sequence).to_vec();
            let tail = statements.pop().expect("the sequence ends in a tail call");
            if has_handlers {
                // The handlers around a tail call do not see what it throws, so it moves out of them.
                for position in 0..body.operands(tail).len() {
                    let operand = body.operand(tail, position);
                    if matches!(body[operand].op, Op::RefFunc(_) | Op::RefNull(_)) {
                        continue;
                    }
                    let local = body.add_local(body[operand].ty);
                    statements.push(body.local_set(local, operand));
                    body.operands_mut(tail)[position] = body.local_get(local);
                }
                let label = body.add_label();
                statements.push(body.br(label, None));
                moved.push((label, tail));
            } else {
                statements.extend(call_and_return(module, body, tail));
            }
            body.set_operands(sequence, &statements);
        }
        if moved.is_empty() {
            return;
        }
        let mut statements = returned(body, body.root());
        for (label, tail) in moved {
            statements = vec![body.add(Op::Block(label), Type::VOID, &statements)];
            statements.extend(call_and_return(module, body, tail));
        }
        let root = body.block(result_of(module, func), &statements);
        body.set_root(root);
    }

    /// Adds, for each chain, the function that passes a rewind on to the owner of a tag.
    pub(super) fn define_redirects(
        &self,
        module: &mut Module,
        runtime: &mut Runtime,
    ) -> FxHashMap<FuncId, Redirect> {
        let mut redirects = FxHashMap::default();
        for (&result, members) in &self.chains {
            let mut body = Body::new(&[Type::I32]);
            let tag = body.params().next().expect("there is one parameter");
            let labels: Vec<_> = members.iter().map(|_| body.add_label()).collect();
            let (found, selector) = (body.local_get(tag), body.local_get(tag));
            let push = runtime.push(module, Type::I32, 1);
            let mut statements = vec![body.add(Op::Call(push), Type::VOID, &[found])];
            statements.extend(bodies::switch(&mut body, selector, &labels));
            for (label, &member) in labels.into_iter().zip(members) {
                let params = module.signature(member).params.iter();
                let arguments: Option<Vec<_>> =
                    params.map(|&ty| body.default_value(&module.types, ty)).collect();
                // A member that cannot be given arguments is the target of no kept tail call.
                let enter = match arguments {
                    Some(arguments) => body.add(Op::ReturnCall(member), Type::NEVER, &arguments),
                    None => body.unreachable(),
                };
                statements = vec![body.add(Op::Block(label), Type::VOID, &statements), enter];
            }
            let root = body.block(result, &statements);
            body.set_root(root);
            let results = module.types.values(&result).to_vec();
            let ty = module.types.add_func(&[Type::I32], &results);
            let func = template::add_named(module, "__asyncify_redirect", Func::new(ty, body));
            redirects.extend(members.iter().zip(0..).map(|(&member, tag)| (member, Redirect { tag, func })));
        }
        redirects
    }
}

/// Statements that evaluate `id` and return what it gives.
fn returned(body: &mut Body, id: ExprId) -> Vec<ExprId> {
    match body[id].ty {
        Type::VOID => vec![id, body.add(Op::Return, Type::NEVER, &[])],
        _ => vec![body.add(Op::Return, Type::NEVER, &[id])],
    }
}

fn call_and_return(module: &Module, body: &mut Body, tail: ExprId) -> Vec<ExprId> {
    let (op, ty) = match body[tail].op {
        Op::ReturnCall(func) => (Op::Call(func), module.funcs[func].ty),
        Op::ReturnCallIndirect(ty, table) => (Op::CallIndirect(ty, table), ty),
        Op::ReturnCallRef(ty) => (Op::CallRef(ty), ty),
        op => unreachable!("{} is not a tail call", op.name()),
    };
    (body[tail].op, body[tail].ty) = (op, module.types.result(ty));
    returned(body, tail)
}

/// The functions in each table whose contents never change.
fn fixed_tables(module: &Module) -> FxHashMap<TableId, Vec<FuncId>> {
    let written = survey::distinct(module, survey::written_table);
    let mut tables: FxHashMap<TableId, Vec<FuncId>> = (module.tables.iter())
        .filter(|(id, table)| table.import.is_none() && table.init.is_none() && !written.contains(id))
        .filter(|(id, _)| module.exports.iter().all(|export| export.item != Item::Table(*id)))
        .map(|(id, _)| (id, Vec::new()))
        .collect();
    for (_, elem) in module.elems.iter() {
        let ElemMode::Active(table, _) = elem.mode else { continue };
        match &elem.items {
            ElemItems::Funcs(funcs) => {
                tables.get_mut(&table).into_iter().for_each(|known| known.extend(funcs))
            }
            ElemItems::Exprs(..) => _ = tables.remove(&table),
        }
    }
    tables
}

/// Every function that the tail call `op` can reach, if that is known.
fn targets(module: &Module, tables: &FxHashMap<TableId, Vec<FuncId>>, op: Op) -> Option<Vec<FuncId>> {
    let Op::ReturnCallIndirect(ty, table) = op else { return op.callee().map(|callee| vec![callee]) };
    let heap = HeapType::Defined;
    let fits = |func: &FuncId| module.types.is_heap_subtype(heap(module.funcs[*func].ty), heap(ty));
    Some(tables.get(&table)?.iter().copied().filter(fits).collect())
}
