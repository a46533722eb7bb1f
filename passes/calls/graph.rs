//! Which function calls which, directly.

use rayon::prelude::*;
use wasm_hone_ir::{Body, ElemItems, FuncId, IdVec, Item, Module, Op};

/// The direct calls and tail calls of a module, as they were when the graph was built.
pub(crate) struct CallGraph {
    nodes: IdVec<FuncId, Node>,
    bottom_up: Vec<FuncId>,
    /// Every function, with the members of each component next to each other.
    by_component: Vec<FuncId>,
}

#[derive(Clone, Default)]
struct Node {
    /// Each callee once, with the number of calls to it.
    callees: Vec<(FuncId, u32)>,
    sites: u32,
    escapes: bool,
    /// The first member of its component that the search reached.
    leader: Option<FuncId>,
}

impl CallGraph {
    pub(crate) fn new(module: &Module) -> Self {
        let mut nodes = IdVec::filled(Node::default(), module.funcs.id_bound());
        let scans: Vec<_> = module.par_bodies().map(|(func, body)| (func, scan(body))).collect();
        let mut escaping: Vec<FuncId> = module.start.into_iter().collect();
        for (func, (callees, referenced)) in scans {
            callees.iter().for_each(|&(callee, count)| nodes[callee].sites += count);
            nodes[func].callees = callees;
            escaping.extend(referenced);
        }
        for export in &module.exports {
            if let Item::Func(func) = export.item {
                escaping.push(func);
            }
        }
        for (_, elem) in module.elems.iter() {
            if let ElemItems::Funcs(funcs) = &elem.items {
                escaping.extend(funcs);
            }
        }
        module.const_exprs().for_each(|(_, constant)| escaping.extend(scan(constant).1));
        escaping.iter().for_each(|&func| nodes[func].escapes = true);

        let mut graph = Self { nodes, bottom_up: Vec::new(), by_component: Vec::new() };
        graph.search(escaping.iter().chain(module.funcs.ids()).copied());
        graph
    }

    /// Each function that `func` calls, once, with the number of calls.
    pub(crate) fn callees(&self, func: FuncId) -> &[(FuncId, u32)] {
        &self.nodes[func].callees
    }

    /// Whether `func` has a direct call to a function for which `test` holds.
    pub(crate) fn calls_any(&self, func: FuncId, mut test: impl FnMut(FuncId) -> bool) -> bool {
        self.callees(func).iter().any(|&(callee, _)| test(callee))
    }

    /// How many direct calls to `func` the module has.
    pub(crate) fn sites(&self, func: FuncId) -> u32 {
        self.nodes[func].sites
    }

    /// Whether `func` can be reached other than by a direct call: it is exported, the start
    /// function, in a segment, or named by `ref.func`.
    pub(crate) fn escapes(&self, func: FuncId) -> bool {
        self.nodes[func].escapes
    }

    /// Every function after its callees, but for calls that close a cycle. A live function with
    /// one call site always comes before its caller.
    pub(crate) fn bottom_up(&self) -> &[FuncId] {
        &self.bottom_up
    }

    /// The sets of functions that can all reach each other, each after the sets that it calls.
    pub(crate) fn components(&self) -> impl Iterator<Item = &[FuncId]> {
        self.by_component.chunk_by(|&a, &b| self.nodes[a].leader == self.nodes[b].leader)
    }

    /// Whether the members of `component` call each other, or its one member calls itself.
    pub(crate) fn is_recursive(&self, component: &[FuncId]) -> bool {
        component.len() > 1 || self.calls_any(component[0], |callee| callee == component[0])
    }

    /// The path-based search for strongly connected components, with its own stack.
    fn search(&mut self, roots: impl Iterator<Item = FuncId>) {
        // `open` has the functions that are in no component yet, and `starts` cuts it into cycles.
        let (mut open, mut starts) = (Vec::new(), Vec::new());
        let mut positions: IdVec<FuncId, Option<usize>> = IdVec::filled(None, self.nodes.values().len());
        for root in roots {
            let mut path = if positions[root].is_none() { vec![(root, 0)] } else { continue };
            while let Some((func, next)) = path.pop() {
                if next == 0 {
                    positions[func] = Some(open.len());
                    starts.push(open.len());
                    open.push(func);
                }
                if let Some(&(callee, _)) = self.callees(func).get(next) {
                    path.push((func, next + 1));
                    match positions[callee] {
                        None => path.push((callee, 0)),
                        Some(position) if self.nodes[callee].leader.is_none() => {
                            starts.truncate(starts.partition_point(|&start| start <= position));
                        }
                        Some(_) => {}
                    }
                    continue;
                }
                self.bottom_up.push(func);
                if let Some(start) = starts.pop_if(|start| Some(*start) == positions[func]) {
                    for member in open.drain(start..) {
                        self.nodes[member].leader = Some(func);
                        self.by_component.push(member);
                    }
                }
            }
        }
    }
}

/// The functions that `body` calls, with counts, and those that it takes a reference to.
fn scan(body: &Body) -> (Vec<(FuncId, u32)>, Vec<FuncId>) {
    let (mut called, mut referenced) = (Vec::new(), Vec::new());
    body.for_each(|_, expr| match expr.op {
        Op::Call(func) | Op::ReturnCall(func) => called.push(func),
        Op::RefFunc(func) => referenced.push(func),
        _ => {}
    });
    called.sort_unstable();
    (called.chunk_by(|a, b| a == b).map(|calls| (calls[0], calls.len() as u32)).collect(), referenced)
}

#[cfg(test)]
mod tests {
    use wasm_hone_ir::{Func, Id, Type};

    use super::*;

    fn graph_of(calls: impl IntoIterator<Item = Vec<usize>>) -> CallGraph {
        let mut module = Module::new();
        let ty = module.types.add_func(&[], &[]);
        for callees in calls {
            let mut body = Body::new(&[]);
            let calls: Vec<_> = callees
                .iter()
                .map(|&callee| body.add(Op::Call(FuncId::new(callee)), Type::VOID, &[]))
                .collect();
            let root = body.block(Type::VOID, &calls);
            body.set_root(root);
            module.funcs.add(Func::new(ty, body));
        }
        CallGraph::new(&module)
    }

    #[test]
    fn components_come_callees_first() {
        let graph = graph_of([vec![1, 4], vec![2], vec![1, 3], vec![3], vec![3]]);
        let found: Vec<(Vec<usize>, bool)> = graph
            .components()
            .map(|members| (members.iter().map(|func| func.index()).collect(), graph.is_recursive(members)))
            .collect();
        assert_eq!(found, [(vec![3], true), (vec![1, 2], true), (vec![4], false), (vec![0], false)]);
    }

    #[test]
    fn a_long_cycle_is_one_component() {
        const LENGTH: usize = 100_000;
        let graph = graph_of((0..LENGTH).map(|index| vec![(index + 1) % LENGTH]));
        assert_eq!(graph.components().map(<[_]>::len).collect::<Vec<_>>(), [LENGTH]);
        assert_eq!(graph.bottom_up()[0].index(), LENGTH - 1);
    }
}
