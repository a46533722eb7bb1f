//! Which types a module names, and how often.

use rayon::prelude::*;
use wasm_hone_ir::{Body, IdVec, Immediate, Module, Op, Type, TypeId};

/// The types that items and code mention.
pub(super) struct Usage {
    /// For each type that is mentioned at all, about how often its index is written.
    pub(super) mentions: IdVec<TypeId, Option<u32>>,
    pub(super) tuples: Vec<Type>,
}

impl Usage {
    pub(super) fn of(module: &Module, type_count: usize) -> Self {
        let empty = || Self { mentions: IdVec::filled(None, type_count), tuples: Vec::new() };
        let bodies: Vec<&Body> =
            module.bodies().map(|(_, body)| body).chain(module.const_exprs().map(|(_, body)| body)).collect();
        let in_chunk = |chunk: &[&Body]| chunk.iter().fold(empty(), |usage, body| usage.with_code(body));
        let chunks: Vec<Self> = bodies.par_chunks(bodies.len() / 16 + 1).map(in_chunk).collect();
        let mut usage = empty();
        for chunk in chunks {
            chunk
                .mentions
                .iter()
                .for_each(|(id, count)| count.iter().for_each(|&count| usage.note_id(id, count)));
            usage.tuples.extend(chunk.tuples);
        }
        let signatures =
            module.funcs.iter().map(|(_, func)| func.ty).chain(module.tags.iter().map(|(_, tag)| tag.ty));
        signatures.for_each(|id| usage.note_id(id, 1));
        let globals = module.globals.iter().map(|(_, global)| global.ty);
        let tables = module.tables.iter().map(|(_, table)| table.element);
        globals
            .chain(tables)
            .chain(module.elems.iter().map(|(_, elem)| elem.items.ty()))
            .for_each(|ty| usage.note(ty, 1));
        usage.tuples.sort_unstable();
        usage.tuples.dedup();
        for tuple in usage.tuples.clone() {
            module.types.values(&tuple).iter().for_each(|&ty| usage.note(ty, 1));
        }
        usage
    }

    fn note_id(&mut self, id: TypeId, count: u32) {
        *self.mentions[id].get_or_insert(0) += count;
    }

    #[inline]
    fn note(&mut self, ty: Type, count: u32) {
        match ty.defined() {
            Some(id) => self.note_id(id, count),
            None if ty.is_tuple() => self.tuples.push(ty),
            None => {}
        }
    }

    fn with_code(mut self, body: &Body) -> Self {
        body.local_ids().for_each(|local| self.note(body.local_type(local), (!body.is_param(local)).into()));
        body.for_each(|id, expr| {
            self.note(
                expr.ty,
                (id != body.root() && matches!(expr.op, Op::If | Op::Select | Op::Block(_))).into(),
            );
            expr.op.for_each_immediate(|immediate| match immediate {
                Immediate::Defined(id) => self.note_id(*id, 1),
                Immediate::Ref(ty) => self.note(*ty, 1),
                _ => {}
            });
        });
        self
    }
}
