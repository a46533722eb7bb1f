//! Merges functions that differ only in constants, which become parameters.
//!
//! ```wat
//! (func $a (.. long .. (i32.const 1) ..))  (func $b (.. long .. (i32.const 2) ..))  ;; before
//!
//! (func $shared (param $c i32) (.. long .. (local.get $c) ..))                      ;; after
//! (func $a (call $shared (i32.const 1)))   (func $b (call $shared (i32.const 2)))
//! ```
//!
//! With typed function references, callees of one type may differ too. A function that is only
//! called, and seldom, needs no thunk: its callers pass the constants.

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use wasm_hone_formats::CodeSizer;
use wasm_hone_ir::{Body, ExprId, Features, Func, FuncId, HeapType, Id, IdVec, LocalId, Module, Op, Type};

use super::shapes::{body_of, same_shapes};
use super::thunk::thunk;
use crate::analysis::size::{literal_bytes, unsigned_bytes};
use crate::items::FuncUses;
use crate::{Pass, Settings, SizeGoal};

pub(crate) const PASS: Pass = Pass::module(
    "merge-similar-functions",
    "Merges functions that differ only in constants, which become parameters",
    |cx, module| Ok(merge_similar(module, cx.settings())),
);

/// Smaller functions are no longer than their thunks.
const MIN_NODES: usize = 6;
/// Within the limit of engines, and keeps the index of each parameter to one byte.
const MAX_PARAMS: usize = 128;
/// How many of the latest groups a function is tried with.
const OPEN_GROUPS: usize = 12;
/// What each member must save in a file that will be compressed, where a near copy costs little.
const COMPRESSED_MARGIN: i64 = 16;

/// A function of a family: all that have one shape.
struct Member {
    func: FuncId,
    /// Its operators at the nodes where the family differs.
    ops: Vec<Op>,
    /// What merging it saves, before it pays for its constants.
    saving: i64,
    /// How often its constants will be written: once in a thunk, or at each call.
    copies: i64,
}

/// Members that will share one body.
#[derive(Clone)]
struct Group {
    members: Vec<usize>,
    /// For each node where the family differs, the parameter that it reads, if this group differs.
    params: Vec<Option<u32>>,
    /// For each parameter, the first of the differing nodes that reads it.
    sources: Vec<usize>,
    /// The bytes of all members' arguments for each differing node, were it a parameter.
    argument_bytes: Vec<i64>,
    member_savings: i64,
    saving: i64,
}

/// One shared function to make.
struct Merge {
    members: Vec<FuncId>,
    /// The nodes that read a parameter, and which of the new ones.
    reads: Vec<(ExprId, u32)>,
    /// For each new parameter, a node that has its value.
    sources: Vec<ExprId>,
}

struct Planner<'a> {
    module: &'a Module,
    sizer: CodeSizer,
    uses: &'a IdVec<FuncId, FuncUses>,
    margin: i64,
}

fn merge_similar(module: &mut Module, settings: &Settings) -> bool {
    let families = same_shapes(module, MIN_NODES, |op| blur(module, op));
    if families.is_empty() {
        return false;
    }
    let mut uses = FuncUses::count(module);
    let margin = if settings.size_goal == SizeGoal::Raw { 0 } else { COMPRESSED_MARGIN };
    let planner = Planner { module, sizer: CodeSizer::new(module), uses: &uses, margin };
    let merges: Vec<Merge> = families.par_iter().flat_map_iter(|family| planner.plan(family)).collect();

    for merge in &merges {
        // A callee that becomes an argument is referenced from now on.
        let arguments =
            merge.members.iter().flat_map(|&func| merge.sources.iter().map(move |&node| (func, node)));
        let callees = arguments.filter_map(|(func, node)| body_of(module, func)[node].op.callee());
        callees.for_each(|callee| uses[callee].others += 1);
    }
    let mut bypassed = IdVec::filled(None, module.funcs.id_bound());
    for merge in &merges {
        let shared = add_shared(module, merge);
        for &func in &merge.members {
            let body = body_of(module, func);
            let arguments: Vec<(Op, Type)> =
                merge.sources.iter().map(|&node| argument(module, body[node].op, body[node].ty)).collect();
            if passes_constants_at_calls(uses[func]) {
                bypassed[func] = Some((shared, arguments));
            } else {
                module.funcs[func].body = Some(thunk(module, func, shared, &arguments));
                module.funcs[func].effects = None;
            }
        }
    }
    bypass(module, &bypassed);
    !merges.is_empty()
}

fn passes_constants_at_calls(uses: FuncUses) -> bool {
    uses.others == 0 && uses.calls <= 2
}

/// Erases what a parameter can stand for. A callee leaves its type behind.
fn blur(module: &Module, op: &mut Op) {
    // A reference is declared in a kind of segment from bulk memory.
    let has_references = module.features.contains(Features::FUNCTION_REFERENCES | Features::BULK_MEMORY);
    let can_reference = |func: FuncId| has_references && module.funcs[func].import.is_none();
    *op = match *op {
        Op::I32Const(_) | Op::I64Const(_) | Op::F32Const(_) | Op::F64Const(_) => Op::I32Const(0),
        Op::Call(func) if can_reference(func) => Op::CallRef(module.funcs[func].ty),
        Op::ReturnCall(func) if can_reference(func) => Op::ReturnCallRef(module.funcs[func].ty),
        other => other,
    };
}

/// The operator and type of the argument that stands for a node.
fn argument(module: &Module, op: Op, ty: Type) -> (Op, Type) {
    op.callee().map_or((op, ty), |func| {
        (Op::RefFunc(func), Type::non_null(HeapType::Defined(module.funcs[func].ty)))
    })
}

impl Planner<'_> {
    fn plan(&self, family: &[FuncId]) -> Vec<Merge> {
        let first = body_of(self.module, family[0]);
        let mut differs = vec![false; first.id_bound()];
        for &func in &family[1..] {
            body_of(self.module, func).for_each(|id, expr| {
                differs[id.index()] |= expr.op != first[id].op && is_parameter_site(expr.op);
            });
        }
        let nodes: Vec<ExprId> = (0..differs.len()).filter(|&node| differs[node]).map(ExprId::new).collect();
        let size = self.sizer.size(self.module, first) as i64;
        let fixed_size = size - nodes.iter().map(|&node| op_bytes(first, node)).sum::<i64>();
        let mut members: Vec<(Member, Vec<i64>)> =
            family.iter().map(|&func| self.member(func, &nodes, fixed_size)).collect();
        // Neighbours in this order tend to differ in few places.
        members.sort_by_cached_key(|(member, _)| member.ops.iter().map(fingerprint).collect::<Vec<_>>());

        let family = Family { members, fixed_size, room: MAX_PARAMS.saturating_sub(first.params().len()) };
        let merge = |group: Group| Merge {
            members: group.members.iter().map(|&member| family.members[member].0.func).collect(),
            reads: nodes
                .iter()
                .zip(&group.params)
                .filter_map(|(&node, &param)| Some((node, param?)))
                .collect(),
            sources: group.sources.iter().map(|&source| nodes[source]).collect(),
        };
        family
            .groups()
            .into_iter()
            .filter(|group| group.members.len() > 1 && group.saving > 0)
            .map(merge)
            .collect()
    }

    /// A member, and the bytes of its operators at `nodes`.
    fn member(&self, func: FuncId, nodes: &[ExprId], fixed_size: i64) -> (Member, Vec<i64>) {
        let body = body_of(self.module, func);
        let bytes: Vec<i64> = nodes.iter().map(|&node| op_bytes(body, node)).collect();
        let size = fixed_size + bytes.iter().sum::<i64>();
        let (saving, copies) = if passes_constants_at_calls(self.uses[func]) {
            (size + entry_bytes(size), self.uses[func].calls.into())
        } else {
            // No locals, each parameter, a call and the end.
            (size - (5 + 2 * body.params().len() as i64), 1)
        };
        let ops = nodes.iter().map(|&node| body[node].op).collect();
        (Member { func, ops, saving: saving - self.margin, copies }, bytes)
    }
}

fn fingerprint(op: &Op) -> u64 {
    std::hash::BuildHasher::hash_one(&rustc_hash::FxBuildHasher, op)
}

fn is_parameter_site(op: Op) -> bool {
    op.callee().is_some() || op.is_literal() && !matches!(op, Op::V128Const(_))
}

/// The bytes of a constant or a call.
fn op_bytes(body: &Body, node: ExprId) -> i64 {
    body.as_literal(node).map_or(3, literal_bytes) as i64
}

/// What a function takes beside its body: its type and its length.
fn entry_bytes(size: i64) -> i64 {
    1 + unsigned_bytes(size as u64) as i64
}

struct Family {
    members: Vec<(Member, Vec<i64>)>,
    /// The bytes of a body, less the nodes where the family differs.
    fixed_size: i64,
    /// How many parameters can be added.
    room: usize,
}

impl Family {
    /// Puts each member in the recent group where it saves most, or in a new one.
    fn groups(&self) -> Vec<Group> {
        let mut groups: Vec<Group> = Vec::new();
        for index in 0..self.members.len() {
            let recent = groups.iter().enumerate().skip(groups.len().saturating_sub(OPEN_GROUPS));
            let best = recent
                .filter_map(|(position, group)| Some((position, self.grown(group, index)?)))
                .max_by_key(|(position, grown)| grown.saving - groups[*position].saving)
                .filter(|(position, grown)| grown.saving > groups[*position].saving);
            match best {
                Some((position, mut grown)) => {
                    grown.members = std::mem::take(&mut groups[position].members);
                    grown.members.push(index);
                    groups[position] = grown;
                }
                None => groups.push(self.alone(index)),
            }
        }
        groups
    }

    fn alone(&self, index: usize) -> Group {
        let (member, bytes) = &self.members[index];
        let argument_bytes = bytes.iter().map(|bytes| bytes * member.copies).collect();
        let params = vec![None; bytes.len()];
        self.priced(
            index,
            Group {
                members: vec![index],
                params,
                sources: Vec::new(),
                argument_bytes,
                member_savings: member.saving,
                saving: 0,
            },
        )
    }

    /// `group` with one more member, but without its list of members.
    fn grown(&self, group: &Group, index: usize) -> Option<Group> {
        let ((leader, _), (member, bytes)) = (&self.members[group.members[0]], &self.members[index]);
        // Nodes share a parameter as long as they agree in every member.
        let mut classes: FxHashMap<(Option<u32>, Op, Op), u32> = FxHashMap::default();
        let (mut params, mut sources) = (Vec::with_capacity(bytes.len()), Vec::new());
        for (node, &param) in group.params.iter().enumerate() {
            let (ours, theirs) = (leader.ops[node], member.ops[node]);
            params.push((param.is_some() || ours != theirs).then(|| {
                *classes.entry((param, ours, theirs)).or_insert_with(|| {
                    sources.push(node);
                    sources.len() as u32 - 1
                })
            }));
            if sources.len() > self.room {
                return None;
            }
        }
        let argument_bytes =
            group.argument_bytes.iter().zip(bytes).map(|(sum, bytes)| sum + bytes * member.copies).collect();
        let member_savings = group.member_savings + member.saving;
        Some(self.priced(
            group.members[0],
            Group { members: Vec::new(), params, sources, argument_bytes, member_savings, saving: 0 },
        ))
    }

    fn priced(&self, leader: usize, group: Group) -> Group {
        let (leader, bytes) = &self.members[leader];
        let node_bytes = |node: usize| match group.params[node] {
            None => bytes[node],
            Some(_) if leader.ops[node].callee().is_some() => 5,
            Some(_) => 2,
        };
        let shared = self.fixed_size + (0..bytes.len()).map(node_bytes).sum::<i64>();
        // Its type may be new to the module.
        let overhead = entry_bytes(shared) + 2 + group.sources.len() as i64;
        let arguments: i64 = group.sources.iter().map(|&node| group.argument_bytes[node]).sum();
        Group { saving: group.member_savings - shared - overhead - arguments, ..group }
    }
}

/// Adds the function that the members of `merge` will call.
fn add_shared(module: &mut Module, merge: &Merge) -> FuncId {
    let model = merge.members[0];
    let mut body = body_of(module, model).clone();
    let added: Vec<Type> =
        merge.sources.iter().map(|&node| argument(module, body[node].op, body[node].ty).1).collect();
    let old_params = body.params().len();
    let mut locals = body.locals().to_vec();
    locals.splice(old_params..old_params, added.iter().copied());
    let moved = |local: LocalId| {
        Some(if body.is_param(local) { local } else { LocalId::new(local.index() + added.len()) })
    };
    let map: Vec<Option<LocalId>> = body.local_ids().map(moved).collect();
    let (params, results) =
        (locals[..old_params + added.len()].to_vec(), module.signature(model).results.clone());
    body.renumber_locals(locals, params.len(), &map);

    for &(node, param) in &merge.reads {
        let local = LocalId::new(old_params + param as usize);
        let mut op = body[node].op;
        if op.callee().is_none() {
            body.set(node, Op::LocalGet(local), body.local_type(local), &[]);
            continue;
        }
        blur(module, &mut op);
        let mut operands = body.operands(node).to_vec();
        operands.push(body.local_get(local));
        body.set(node, op, body[node].ty, &operands);
    }
    let ty = module.types.add_func(&params, &results);
    let mut shared = Func::new(ty, body);
    let model = &module.funcs[model];
    (shared.hints, shared.origin) = (model.hints, model.origin);
    shared.name = model.name.as_ref().map(|name| format!("{name}.shared"));
    module.funcs.add(shared)
}

type Bypass = Option<(FuncId, Vec<(Op, Type)>)>;

/// Makes the callers of each bypassed function call its shared one, and removes it.
fn bypass(module: &mut Module, bypassed: &IdVec<FuncId, Bypass>) {
    let route = |func: FuncId| bypassed.get(func).and_then(Option::as_ref);
    if !module.funcs.retain(|func, _| route(func).is_none()) {
        return;
    }
    module.par_bodies_mut().for_each(|(_, body)| {
        let mut calls = Vec::new();
        body.for_each(|id, expr| calls.extend(expr.op.callee().and_then(route).map(|route| (id, route))));
        for (call, (shared, arguments)) in calls {
            let mut operands = body.operands(call).to_vec();
            operands.extend(arguments.iter().map(|&(op, ty)| body.add(op, ty, &[])));
            let op = if body[call].op.is_tail_call() { Op::ReturnCall(*shared) } else { Op::Call(*shared) };
            body.set(call, op, body[call].ty, &operands);
        }
    });
}
