//! What keeps what alive: calls and other references, from the exports and the start function.

use std::cmp::Reverse;
use std::collections::{HashMap, VecDeque};

use rayon::prelude::*;
use wasm_hone_ir::{Body, ElemItems, ElemMode, Id, Item, Module};

use super::dominators::dominators;
use super::{Row, function_rows, more_rows, other_rows, split, sum};
use crate::toolbox::functions::Functions;
use crate::toolbox::inspect::kind_and_index;
use crate::toolbox::{Cell, Error, Listing, outline};

/// The node of the host. Function `n` is node `n + 1`.
const HOST: usize = 0;

struct Graph {
    module: Module,
    /// The item of each node but the host.
    items: Vec<Item>,
    successors: Vec<Vec<usize>>,
}

fn mentions(body: &Body) -> Vec<Item> {
    let mut items = Vec::new();
    body.for_each_item(|item| items.push(item));
    items.sort_unstable();
    items.dedup();
    items
}

impl Graph {
    fn read(binary: &[u8]) -> Result<Self, Error> {
        let module = outline::without_customs(binary)?;
        let mut items: Vec<Item> = module.funcs.ids().iter().copied().map(Item::Func).collect();
        items.extend(module.tables.ids().iter().copied().map(Item::Table));
        items.extend(module.memories.ids().iter().copied().map(Item::Memory));
        items.extend(module.globals.ids().iter().copied().map(Item::Global));
        items.extend(module.tags.ids().iter().copied().map(Item::Tag));
        items.extend(module.data.ids().iter().copied().map(Item::Data));
        items.extend(module.elems.ids().iter().copied().map(Item::Elem));
        let nodes: HashMap<Item, usize> = items.iter().copied().zip(1..).collect();

        let mut successors = vec![Vec::new(); items.len() + 1];
        let imports = module.imports().into_iter().map(|(_, item)| item);
        let shared = imports.filter(|item| matches!(item, Item::Table(_) | Item::Memory(_)));
        let roots = module.exports.iter().map(|export| export.item).chain(module.start.map(Item::Func));
        successors[HOST] = roots.chain(shared).map(|item| nodes[&item]).collect();
        let mut link =
            |from: Item, to: Vec<Item>| successors[nodes[&from]].extend(to.iter().map(|item| nodes[item]));
        let in_code: Vec<_> = module.par_bodies().map(|(func, body)| (func, mentions(body))).collect();
        in_code.into_iter().for_each(|(func, items)| link(Item::Func(func), items));
        module.const_exprs().for_each(|(item, body)| link(item, mentions(body)));
        for (id, elem) in module.elems.iter() {
            if let ElemMode::Active(table, _) = elem.mode {
                link(Item::Table(table), vec![Item::Elem(id)]);
            }
            if let ElemItems::Funcs(funcs) = &elem.items {
                link(Item::Elem(id), funcs.iter().copied().map(Item::Func).collect());
            }
        }
        Ok(Self { module, items, successors })
    }

    /// The items on a shortest path from the host to `goal`.
    fn path_to(&self, goal: usize) -> Option<Vec<Item>> {
        let (mut parents, mut queue) = (vec![None; self.successors.len()], VecDeque::from([HOST]));
        while let Some(node) = queue.pop_front() {
            for &next in &self.successors[node] {
                if parents[next].is_none() {
                    parents[next] = Some(node);
                    queue.push_back(next);
                }
            }
        }
        let (mut path, mut node) = (Vec::new(), goal);
        while node != HOST {
            path.push(self.items[node - 1]);
            node = parents[node]?;
        }
        path.reverse();
        Some(path)
    }

    /// How the host gets at `root`.
    fn entrance(&self, root: Item) -> (&'static str, Cell) {
        if let Some(export) = self.module.exports.iter().find(|export| export.item == root) {
            return ("export", Cell::text(&export.name));
        }
        match self.module.imports().into_iter().find(|&(_, item)| item == root) {
            Some((import, Item::Table(_) | Item::Memory(_))) => ("import", Cell::text(&import.name)),
            _ => ("start", Cell::Empty),
        }
    }
}

/// The columns `retained`, `bytes`, `index`, `reachable` and `name`, by falling retained size: the
/// bytes of a function and of all that are reached only through it. Whatever uses a table reaches
/// all functions in it. Rows after the first `top` are summed in one.
pub fn retained(binary: &[u8], top: Option<usize>) -> Result<Listing, Error> {
    let (functions, graph) = (Functions::read(binary)?, Graph::read(binary)?);
    let mut rows = function_rows(&functions, functions.labels());
    let (mut retained, mut is_reachable) =
        (vec![0; graph.successors.len()], vec![false; graph.successors.len()]);
    (functions.import_count() + 1..).zip(&rows).for_each(|(node, row)| retained[node] = row.bytes);
    for (node, dominator) in dominators(&graph.successors).into_iter().rev() {
        retained[dominator] += retained[node];
        is_reachable[node] = true;
    }
    rows.extend(other_rows(binary, sum(&rows))?);
    let retained_by = |row: &Row| row.index.map_or(row.bytes, |index| retained[index + 1]);
    rows.sort_by_key(|row| Reverse(retained_by(row)));

    let (shown, hidden) = split(&rows, top);
    let cells = |row: &Row| {
        let reachable = row.index.map_or(Cell::Empty, |index| Cell::Flag(is_reachable[index + 1]));
        [
            Cell::number(retained_by(row)),
            Cell::number(row.bytes),
            row.index_cell(),
            reachable,
            Cell::text(&row.name),
        ]
    };
    let summary =
        |name: String, bytes| [Cell::Empty, Cell::number(bytes), Cell::Empty, Cell::Empty, Cell::Text(name)];
    let more = more_rows(hidden.len()).map(|name| summary(name, sum(hidden)));
    let listing = Listing::new(
        &["retained", "bytes", "index", "reachable", "name"],
        shown.iter().map(cells).chain(more),
    );
    Ok(listing.with_total(summary("total".into(), binary.len())))
}

/// The columns `kind`, `index`, `bytes` and `name`, for a shortest chain of references from the host
/// to the function with this name, export or index. If there is none, the first kind is `nothing`.
pub fn why(binary: &[u8], name: &str) -> Result<Listing, Error> {
    let functions = Functions::read(binary)?;
    let (goal, graph, labels) = (functions.find(name)?, Graph::read(binary)?, functions.labels());
    let ((kind, entrance), path) = match graph.path_to(goal + 1) {
        Some(path) => (graph.entrance(path[0]), path),
        None => (("nothing", Cell::Empty), vec![graph.items[goal]]),
    };
    let cells = |item: Item| {
        let (kind, index) = kind_and_index(item);
        let Item::Func(func) = item else {
            return [Cell::text(kind), Cell::number(index), Cell::Empty, Cell::Empty];
        };
        let code =
            func.index().checked_sub(functions.import_count()).map(|position| &functions.code[position]);
        let bytes = code.map_or(Cell::Empty, |code| Cell::number(code.size()));
        [Cell::text(kind), Cell::number(index), bytes, Cell::text(&labels[index])]
    };
    let first = [Cell::text(kind), Cell::Empty, Cell::Empty, entrance];
    Ok(Listing::new(
        &["kind", "index", "bytes", "name"],
        [first].into_iter().chain(path.into_iter().map(cells)),
    ))
}
