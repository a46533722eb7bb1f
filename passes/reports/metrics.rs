//! Counts items, nodes and bytes. Nodes are those of the IR, named by their instruction.
//!
//! ```text
//! Metrics
//! total
//!  [funcs]        : 1
//!  [total]        : 3
//!  i32.add        : 1
//! ```

use std::collections::BTreeMap;

use wasm_hone_formats::CodeSizer;
use wasm_hone_ir::{Body, Module};

use super::func_name;
use crate::{ModuleContext, Pass};

pub(super) const TOTALS: Pass = Pass::module(
    "metrics",
    "Prints counts of items and instructions, under an optional =TITLE",
    |cx, module| {
        let mut counts = item_counts(module);
        module.bodies().for_each(|(_, body)| count_code(body, &mut counts));
        cx.print(&(heading(cx) + &table("total", &counts)));
        Ok(false)
    },
);

pub(super) const BY_FUNCTION: Pass =
    Pass::module("func-metrics", "Prints each function's bytes and counts of instructions", |cx, module| {
        cx.print(&(heading(cx) + &table("global", &item_counts(module))));
        let sizer = CodeSizer::new(module);
        for (func, body) in module.bodies() {
            let mut counts = Counts::from([("[binary-bytes]", sizer.size(module, body))]);
            count_code(body, &mut counts);
            cx.print(&table(&format!("func: {}", func_name(module, func)), &counts));
        }
        Ok(false)
    });

pub(super) const SIZES: Pass =
    Pass::module("nm", "Prints each function's name and count of nodes", |cx, module| {
        for (func, body) in module.bodies() {
            cx.print(&format!("    {} : {}\n", func_name(module, func), body.node_count()));
        }
        Ok(false)
    });

type Counts = BTreeMap<&'static str, usize>;

fn heading(cx: &ModuleContext<'_>) -> String {
    cx.argument().map_or("Metrics\n".into(), |title| format!("Metrics: {title}\n"))
}

fn item_counts(module: &Module) -> Counts {
    Counts::from([
        ("[exports]", module.exports.len()),
        ("[funcs]", module.bodies().count()),
        ("[globals]", module.globals.iter().filter(|(_, global)| global.import.is_none()).count()),
        ("[imports]", module.imports().len()),
        ("[memories]", module.memories.iter().filter(|(_, memory)| memory.import.is_none()).count()),
        ("[memory-data]", module.data.iter().map(|(_, data)| data.bytes.len()).sum()),
        ("[table-data]", module.elems.iter().map(|(_, elem)| elem.items.len()).sum()),
        ("[tables]", module.tables.iter().filter(|(_, table)| table.import.is_none()).count()),
        ("[tags]", module.tags.iter().filter(|(_, tag)| tag.import.is_none()).count()),
    ])
}

fn count_code(body: &Body, counts: &mut Counts) {
    *counts.entry("[vars]").or_default() += body.locals().len() - body.params().len();
    *counts.entry("[total]").or_default() += body.node_count();
    body.for_each(|_, expr| *counts.entry(expr.op.name()).or_default() += 1);
}

fn table(title: &str, counts: &Counts) -> String {
    let rows: String = counts.iter().map(|(name, count)| format!(" {name:14} : {count}\n")).collect();
    format!("{title}\n{rows}")
}
