//! How often each function's index is written.

use rayon::prelude::*;
use wasm_hone_ir::{Body, ElemItems, FuncId, IdVec, Item, Module, Op};

/// The mentions of one function.
#[derive(Clone, Copy, Default)]
pub(crate) struct FuncUses {
    /// Direct calls and tail calls.
    pub(crate) calls: u32,
    /// References, entries of segments, exports and the start section.
    pub(crate) others: u32,
}

impl FuncUses {
    pub(crate) fn count(module: &Module) -> IdVec<FuncId, Self> {
        let mentions = |body: &Body| {
            let mut mentions = Vec::new();
            body.for_each(|_, expr| match expr.op {
                Op::Call(func) | Op::ReturnCall(func) => mentions.push((func, true)),
                Op::RefFunc(func) => mentions.push((func, false)),
                _ => {}
            });
            mentions
        };
        let in_code: Vec<_> = module.par_bodies().map(|(_, body)| mentions(body)).collect();
        let in_constants = module.const_exprs().map(|(_, constant)| mentions(constant));
        let mut uses = IdVec::filled(Self::default(), module.funcs.id_bound());
        for (func, is_call) in in_code.into_iter().chain(in_constants).flatten() {
            *if is_call { &mut uses[func].calls } else { &mut uses[func].others } += 1;
        }
        for (_, elem) in module.elems.iter() {
            if let ElemItems::Funcs(funcs) = &elem.items {
                funcs.iter().for_each(|&func| uses[func].others += 1);
            }
        }
        for item in module.exports.iter().map(|export| export.item).chain(module.start.map(Item::Func)) {
            if let Item::Func(func) = item {
                uses[func].others += 1;
            }
        }
        uses
    }

    pub(crate) fn total(self) -> u32 {
        self.calls + self.others
    }
}
