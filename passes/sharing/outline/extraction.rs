//! Makes a function of each chosen repeat, and calls it in place of each window.

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use wasm_hone_ir::{Body, ExprId, Func, FuncId, Id, IdVec, Immediate, LabelId, LocalId, Module, Op, Type};

use super::kinds::Role;
use super::repeats::Repeat;
use super::tokens::Text;
use crate::sharing::shapes::body_of;

/// One window, as nodes of a compact body.
struct Site {
    /// In post-order, the nodes of a window are consecutive.
    first: ExprId,
    last: ExprId,
    /// Its nodes whose parents are outside it: whole statements, and then `last`.
    roots: Vec<ExprId>,
    /// The earlier nodes that are its operands, and then its constants that are parameters.
    arguments: Vec<ExprId>,
    /// The local in each slot.
    locals: Vec<LocalId>,
}

impl Site {
    fn new(text: &Text, repeat: &Repeat, start: usize, body: &Body) -> Self {
        let pattern = &repeat.pattern;
        let node = |offset: usize| text.tokens[start + offset].node;
        let leading_opens =
            text.symbols[start..].iter().take_while(|&&symbol| text.kind(symbol).role == Role::Open);
        let (first, last) = (node(leading_opens.count()), node(pattern.len - 1));
        let (mut roots, mut arguments) = (Vec::new(), Vec::new());
        for id in (first.index()..=last.index()).map(ExprId::new) {
            let holes = body.operands(id).partition_point(|&operand| operand < first);
            arguments.extend(&body.operands(id)[..holes]);
            roots.truncate(roots.len() - (body.operands(id).len() - holes));
            roots.push(id);
        }
        arguments.sort_unstable();
        arguments.extend((0..pattern.len).filter(|offset| pattern.constants >> offset & 1 != 0).map(node));
        let locals =
            pattern.slots.iter().filter_map(|slot| body[node(slot.first.into())].op.local()).collect();
        Self { first, last, roots, arguments, locals }
    }

    fn inputs(&self, repeat: &Repeat) -> impl Iterator<Item = LocalId> {
        let inputs = repeat.passing.inputs;
        self.locals
            .iter()
            .enumerate()
            .filter(move |(slot, _)| inputs >> slot & 1 != 0)
            .map(|(_, &local)| local)
    }

    fn output(&self, repeat: &Repeat) -> Option<LocalId> {
        repeat.passing.output.map(|slot| self.locals[usize::from(slot)])
    }
}

pub(super) fn extract(module: &mut Module, text: &Text, repeats: &[Repeat]) {
    let build = |repeat: &Repeat| {
        let start = repeat.starts[0] as usize;
        let source = body_of(module, text.func_at(start));
        outlined_body(source, &Site::new(text, repeat, start, source), repeat)
    };
    let bodies: Vec<Body> = repeats.par_iter().map(build).collect();
    let mut calls: IdVec<FuncId, Vec<(&Repeat, usize, FuncId)>> = IdVec::default();
    for (repeat, body) in repeats.iter().zip(bodies) {
        let result = body[body.root()].ty;
        let results = if result.has_value() { std::slice::from_ref(&result) } else { &[] };
        let mut func = Func::new(module.types.add_func(&body.locals()[..body.params().len()], results), body);
        func.name = Some(format!("outlined.{}", module.funcs.id_bound()));
        let func = module.funcs.add(func);
        for start in repeat.starts.iter().map(|&start| start as usize) {
            calls.entry(text.func_at(start)).push((repeat, start, func));
        }
    }
    module.par_bodies_mut().for_each(|(func, body)| {
        let Some(calls) = calls.get(func).filter(|calls| !calls.is_empty()) else { return };
        let sites: Vec<Site> =
            calls.iter().map(|&(repeat, start, _)| Site::new(text, repeat, start, body)).collect();
        calls.iter().zip(sites).for_each(|(&(repeat, _, callee), site)| replace(body, &site, repeat, callee));
        remove_nops(body);
        body.compact();
    });
}

fn outlined_body(source: &Body, site: &Site, repeat: &Repeat) -> Body {
    let arguments = site.arguments.iter().map(|&argument| source[argument].ty);
    let params: Vec<Type> =
        arguments.chain(site.inputs(repeat).map(|local| source.local_type(local))).collect();
    let mut body = Body::new(&params);
    if source.tracks_origins() {
        body.track_origins();
    }
    let mut locals: FxHashMap<LocalId, LocalId> =
        site.inputs(repeat).zip(body.params().skip(site.arguments.len())).collect();
    let mut labels: FxHashMap<LabelId, LabelId> = FxHashMap::default();
    let mut copies: FxHashMap<ExprId, ExprId> = site
        .arguments
        .iter()
        .zip(body.params())
        .map(|(&argument, param)| (argument, body.local_get(param)))
        .collect();
    for id in
        (site.first.index()..=site.last.index()).map(ExprId::new).filter(|id| !site.arguments.contains(id))
    {
        let mut op = source[id].op;
        op.for_each_immediate_mut(|immediate| match immediate {
            Immediate::Local(local) => {
                *local = *locals.entry(*local).or_insert_with(|| body.add_local(source.local_type(*local)));
            }
            Immediate::Label(label) => *label = *labels.entry(*label).or_insert_with(|| body.add_label()),
            Immediate::Wide(wide) => *wide = body.add_wide(source.wide(*wide)),
            _ => {}
        });
        let operands: Vec<ExprId> = source.operands(id).iter().map(|operand| copies[operand]).collect();
        let copy = body.add(op, source[id].ty, &operands);
        body.set_origin(copy, source.origin(id));
        copies.insert(id, copy);
    }
    let mut statements: Vec<ExprId> = site.roots.iter().map(|root| copies[root]).collect();
    statements.extend(site.output(repeat).map(|local| body.local_get(locals[&local])));
    let root = body.block(body[statements[statements.len() - 1]].ty, &statements);
    body.set_root(root);
    body.compact();
    body
}

/// Nothing runs between the roots of a window, so the call can stand where the last one did.
fn replace(body: &mut Body, site: &Site, repeat: &Repeat, callee: FuncId) {
    // A constant may be the window's last node, so each moves before that is overwritten.
    let moved = |body: &mut Body, argument: ExprId| {
        if argument < site.first { argument } else { body.detach(argument) }
    };
    let mut arguments: Vec<ExprId> = site.arguments.iter().map(|&argument| moved(body, argument)).collect();
    arguments.extend(site.inputs(repeat).map(|local| body.local_get(local)));
    site.roots.iter().filter(|&&root| root != site.last).for_each(|&root| body.set_nop(root));
    match site.output(repeat) {
        None => body.set(site.last, Op::Call(callee), body[site.last].ty, &arguments),
        Some(local) => {
            let call = body.add(Op::Call(callee), body.local_type(local), &arguments);
            body.set(site.last, Op::LocalSet(local), Type::VOID, &[call]);
        }
    }
}

fn remove_nops(body: &mut Body) {
    for id in body.post_order(body.root()) {
        let is_nop = |statement: &ExprId| body[*statement].op == Op::Nop;
        if body[id].op.is_sequence() && body.operands(id).iter().any(is_nop) {
            let statements: Vec<ExprId> =
                body.operands(id).iter().copied().filter(|statement| !is_nop(statement)).collect();
            body.set_operands(id, &statements);
        }
    }
}
