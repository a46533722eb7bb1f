//! Moves the initializer of a global into the only place that reads it, if that is another
//! global's initializer.
//!
//! ```wat
//! (global $a (ref $A) (struct.new $A))  (global $b (ref $B) (struct.new $B (global.get $a)))  ;; before
//! (global $b (ref $B) (struct.new $B (struct.new $A)))                                        ;; after
//! ```

use wasm_hone_ir::{ExprId, Features, GlobalId, IdVec, Module, Op};

use super::global_uses::GlobalUses;
use crate::Pass;

pub(crate) const PASS: Pass = Pass::module(
    "nest-globals",
    "Moves a global that only one initializer reads into that initializer",
    |_, module| Ok(nest(module)),
);

/// How many globals deep an initializer may grow. This bounds the copying along a chain.
const MAX_DEPTH: u8 = 16;

fn nest(module: &mut Module) -> bool {
    // Without GC, an initializer reads only imports.
    if !module.features.contains(Features::GC) {
        return false;
    }
    let uses = GlobalUses::count(module).of;
    let mut depths: IdVec<GlobalId, u8> = IdVec::filled(0, module.globals.id_bound());
    let mut has_moved = IdVec::filled(false, module.globals.id_bound());
    for id in module.globals.ids().to_vec() {
        let Some(mut init) = module.globals[id].init.take() else { continue };
        let mut reads: Vec<(ExprId, GlobalId)> = Vec::new();
        init.for_each(|read, expr| {
            if let Op::GlobalGet(global) = expr.op {
                reads.push((read, global));
            }
        });
        for (read, global) in reads {
            let is_sole_use = uses[global].reads == 1 && !uses[global].is_exported;
            let Some(inner) = module.globals[global].init.as_ref().filter(|_| is_sole_use) else { continue };
            if depths[global] < MAX_DEPTH {
                let copy = init.graft(inner, inner.root(), |local| local);
                init.replace(read, copy);
                depths[id] = depths[id].max(depths[global] + 1);
                has_moved[global] = true;
            }
        }
        init.compact();
        module.globals[id].init = Some(init);
    }
    module.globals.retain(|global, _| !has_moved[global])
}
