//! Finds functions that are the same code but for some operators.

use std::hash::BuildHasher;

use rayon::prelude::*;
use rustc_hash::FxBuildHasher;
use wasm_hone_ir::{Body, FuncId, Module, Op};

/// How many different shapes with one hash are told apart; further ones stay alone.
const MAX_COLLISIONS: usize = 16;

/// The body of a function that is known to be defined.
pub(super) fn body_of(module: &Module, func: FuncId) -> &Body {
    module.funcs[func].body.as_ref().expect("the function is defined")
}

/// Groups of two or more functions of `min_nodes` nodes or more that have the same type, hints and
/// locals, and the same code once `blur` has erased from each operator what may differ.
///
/// The members of a group are in the module's order, and their nodes correspond by id.
pub(super) fn same_shapes(
    module: &Module,
    min_nodes: usize,
    blur: impl Fn(&mut Op) + Sync,
) -> Vec<Vec<FuncId>> {
    let outline = |(func, body): (FuncId, &Body)| {
        let header = (module.funcs[func].ty, module.funcs[func].hints, body.locals().len(), body.id_bound());
        (FxBuildHasher.hash_one(header), func)
    };
    let bodies = module.bodies().filter(|(_, body)| body.is_compact() && body.id_bound() >= min_nodes);
    // Most large functions differ from all others in size, and so are never read.
    let candidates = repeated(bodies.map(outline).collect());
    let hash = |&(outline, func): &(u64, FuncId)| {
        let body = body_of(module, func);
        (outline ^ body.tree_hash(body.root(), &blur), func)
    };
    let hashed = repeated(candidates.par_iter().map(hash).collect());
    let split = |bucket: &[(u64, FuncId)]| {
        let mut groups: Vec<Vec<FuncId>> = Vec::new();
        for &(_, func) in bucket {
            match groups.iter().position(|group| is_same_shape(module, group[0], func, &blur)) {
                Some(group) => groups[group].push(func),
                None if groups.len() < MAX_COLLISIONS => groups.push(vec![func]),
                None => {}
            }
        }
        groups.into_iter().filter(|group| group.len() > 1)
    };
    let mut groups: Vec<Vec<FuncId>> = hashed.par_chunk_by(|a, b| a.0 == b.0).flat_map_iter(split).collect();
    groups.sort_unstable_by_key(|group| group[0]);
    groups
}

/// The entries whose key occurs more than once, with equal keys together and otherwise in order.
fn repeated(mut entries: Vec<(u64, FuncId)>) -> Vec<(u64, FuncId)> {
    entries.sort_by_key(|&(key, _)| key);
    entries.chunk_by(|a, b| a.0 == b.0).filter(|run| run.len() > 1).flatten().copied().collect()
}

fn is_same_shape(module: &Module, a: FuncId, b: FuncId, blur: impl Fn(&mut Op)) -> bool {
    let (ours, theirs) = (body_of(module, a), body_of(module, b));
    // Whether two nodes differ only in what `blur` erases.
    let excuse = |our, their| {
        let (mut our_op, mut their_op) = (ours[our].op, theirs[their].op);
        blur(&mut our_op);
        blur(&mut their_op);
        let was_blurred = our_op != ours[our].op || their_op != theirs[their].op;
        was_blurred && our_op == their_op && ours[our].ty == theirs[their].ty
    };
    module.funcs[a].ty == module.funcs[b].ty
        && module.funcs[a].hints == module.funcs[b].hints
        && ours.locals() == theirs.locals()
        && ours.matches_tree(ours.root(), theirs, theirs.root(), excuse)
}
