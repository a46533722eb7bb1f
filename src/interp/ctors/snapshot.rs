//! Makes the module that starts in the state that a run reached.

use std::ops::Range;

use rustc_hash::FxHashSet;
use wasm_hone_ir::{
    Body, Data, ElemItems, ElemMode, ExprId, Func, FuncId, Id, Item, Literal, LocalId, MemoryId, Module, Op,
};

use super::objects::Objects;
use super::replay::{Mark, Rehearsal, State};
use crate::store::decode;
use crate::{Error, Value};

/// A run of zeros that is shorter than this costs less than a new segment.
const SHORTEST_GAP: usize = 16;
/// Engines take 100,000 data segments, and the module may have passive ones.
const MOST_SEGMENTS: usize = 10_000;

pub(super) fn take(
    original: &Module,
    rehearsal: &Rehearsal<'_>,
    state: &State,
    mark: Mark,
) -> Result<Module, Error> {
    let (store, addresses, ctors) = (&state.store, state.instance.addresses(), rehearsal.ctors);
    let globals: Vec<_> = (original.globals.iter())
        .filter(|&(id, _)| !rehearsal.unknown.contains(&Item::Global(id)))
        .map(|(id, global)| (id, decode(global.ty, store.globals[addresses.globals[id]].bits)))
        .collect();
    let resumed =
        mark.resume.and_then(|(func, statement)| Some((original.funcs[func].body.as_ref()?, statement)));
    let local_types = resumed.map_or(&[][..], |(body, _)| body.locals());
    let locals: Vec<Value> =
        local_types.iter().zip(&state.locals).map(|(&ty, &bits)| decode(ty, bits)).collect();
    let completed = || ctors.names.iter().zip(rehearsal.funcs).zip(&state.results);
    let kept = || completed().filter(|((name, _), _)| ctors.kept.contains(name));

    let mut module = original.clone();
    module.start = None;
    let roots =
        globals.iter().map(|(_, value)| value).chain(&locals).chain(kept().flat_map(|(_, results)| results));
    let objects = Objects::define(&mut module, state, roots.copied())?;
    for (id, value) in globals {
        let mut init = Body::new(&[]);
        let root = objects.constant(&mut module, &mut init, value, original.globals[id].ty);
        init.set_root(root);
        module.globals[id].init = Some(init);
    }
    store_memories(&mut module, &rehearsal.unknown, state);

    for ((name, &ctor), results) in kept() {
        let ty = original.signature(ctor);
        let mut body = Body::new(&ty.params);
        let mut values: Vec<ExprId> = results
            .iter()
            .zip(&ty.results)
            .map(|(&value, &ty)| objects.constant(&mut module, &mut body, value, ty))
            .collect();
        if values.len() > 1 {
            values = vec![body.add(Op::Tuple, original.types.result(original.funcs[ctor].ty), &values)];
        }
        replace_export(&mut module, name, ctor, body, &values);
    }
    module.exports.retain(|export| {
        ctors.kept.contains(&export.name) || !ctors.names[..mark.completed].contains(&export.name)
    });

    if let Some((begun, statement)) = resumed {
        let ctor = rehearsal.funcs[mark.completed];
        let mut body = Body::new(&original.signature(ctor).params);
        let new_locals: Vec<LocalId> = local_types.iter().map(|&ty| body.add_local(ty)).collect();
        let mut statements = Vec::new();
        for (&local, &value) in new_locals.iter().zip(&locals).filter(|(_, value)| value.bits() != 0) {
            let ty = body.local_type(local);
            let value = objects.constant(&mut module, &mut body, value, ty);
            statements.push(body.local_set(local, value));
        }
        let mut rest = begun.clone();
        rest.set_operands(begun.root(), &begun.operands(begun.root())[statement..]);
        statements.push(body.graft(&rest, rest.root(), |local| new_locals[local.index()]));
        replace_export(&mut module, &ctors.names[mark.completed], ctor, body, &statements);
    }
    Ok(module)
}

/// Exports a new function of `statements` in place of `ctor`, which other code may still call.
fn replace_export(module: &mut Module, name: &str, ctor: FuncId, mut body: Body, statements: &[ExprId]) {
    let ty = module.funcs[ctor].ty;
    let root = body.block(module.types.result(ty), statements);
    body.set_root(root);
    body.compact();
    let mut func = Func::new(ty, body);
    func.name = module.funcs[ctor].name.as_ref().map(|name| format!("{name}.rest"));
    let item = Item::Func(module.funcs.add(func));
    module.exports.iter_mut().filter(|export| export.name == name).for_each(|export| export.item = item);
}

/// Replaces the active segments of the known memories, and empties the segments that were dropped.
fn store_memories(module: &mut Module, unknown: &FxHashSet<Item>, state: &State) {
    let (store, addresses) = (&state.store, state.instance.addresses());
    let is_known = |memory: MemoryId| !unknown.contains(&Item::Memory(memory));
    let mut named = FxHashSet::default();
    module.bodies().for_each(|(_, body)| body.for_each_item(|item| _ = named.insert(item)));
    let is_applied = |data: &Data| data.active.as_ref().is_some_and(|&(memory, _)| is_known(memory));
    module.data.retain(|id, data| !is_applied(data) || named.contains(&Item::Data(id)));
    for (id, data) in module.data.iter_mut() {
        if is_applied(data) || data.active.is_none() && store.data[addresses.data[id]].is_empty() {
            (data.active, data.bytes) = (None, Vec::new());
        }
    }
    for (id, elem) in module.elems.iter_mut() {
        if matches!(elem.mode, ElemMode::Passive) && store.elems[addresses.elems[id]].is_empty() {
            match &mut elem.items {
                ElemItems::Funcs(funcs) => funcs.clear(),
                ElemItems::Exprs(_, items) => items.clear(),
            }
        }
    }
    for (id, memory) in module.memories.iter_mut().filter(|&(id, _)| is_known(id)) {
        let now = &store.memories[addresses.memories[id]];
        memory.limits.min = now.limits.min;
        let index_type = memory.limits.index_type();
        for range in islands(&now.bytes) {
            let offset = Body::constant(Literal::integer(index_type, range.start as i64));
            module.data.add(Data::new(Some((id, offset)), now.bytes[range].to_vec()));
        }
    }
}

/// The ranges of `bytes` that lie between long runs of zeros.
fn islands(bytes: &[u8]) -> Vec<Range<usize>> {
    let mut gap = SHORTEST_GAP;
    loop {
        let mut islands: Vec<Range<usize>> = Vec::new();
        for (at, _) in bytes.iter().enumerate().filter(|&(_, &byte)| byte != 0) {
            match islands.last_mut() {
                Some(last) if at - last.end < gap => last.end = at + 1,
                _ => islands.push(at..at + 1),
            }
        }
        if islands.len() <= MOST_SEGMENTS {
            return islands;
        }
        gap *= 2;
    }
}
