//! Which features a module uses.

use rayon::prelude::*;

use crate::{
    Body, ElemItems, ElemMode, Features, HeapType, IdVec, Item, Memory, Module, Op, Type, TypeId, TypeKind,
    Types,
};

fn when(condition: bool, features: Features) -> Features {
    if condition { features } else { Features::MVP }
}

impl Module {
    /// The features that the module's types, items and code need.
    ///
    /// Every defined type counts, used or not. The types of nodes and locals may be more exact than
    /// the features allow; the writer widens those.
    pub fn used_features(&self) -> Features {
        let in_code =
            self.par_bodies().map(|(_, body)| code_features(body)).reduce(Features::empty, Features::union);
        let in_types = self.types.ids().map(|id| type_features(&self.types, id));
        in_types
            .chain([in_code, self.item_features(), self.constant_features()])
            .collect::<Features>()
            .with_implied()
    }

    fn item_features(&self) -> Features {
        let mut exported = IdVec::filled(false, self.globals.id_bound());
        for export in &self.exports {
            if let Item::Global(global) = export.item {
                exported[global] = true;
            }
        }
        let mut used = when(self.memories.len() > 1, Features::MULTI_MEMORY)
            | when(self.tables.len() > 1, Features::REFERENCE_TYPES)
            | when(!self.tags.is_empty(), Features::TAGS)
            | when(self.data.iter().any(|(_, data)| data.active.is_none()), Features::BULK_MEMORY);
        for (id, global) in self.globals.iter() {
            let is_shared = global.import.is_some() || exported[id];
            used |= global.ty.features() | when(global.mutable && is_shared, Features::MUTABLE_GLOBALS);
        }
        for (_, memory) in self.memories.iter() {
            used |= when(memory.limits.is_64, Features::MEMORY64)
                | when(memory.shared, Features::THREADS)
                | when(memory.page_size_log2 != Memory::DEFAULT_PAGE_SIZE_LOG2, Features::CUSTOM_PAGE_SIZES);
        }
        for (_, table) in self.tables.iter() {
            used |= when(table.limits.is_64, Features::MEMORY64)
                | when(table.init.is_some(), Features::FUNCTION_REFERENCES)
                | when(table.element != Type::FUNCREF, table.element.features());
        }
        for (_, elem) in self.elems.iter() {
            used |= when(!matches!(elem.mode, ElemMode::Active(..)), Features::BULK_MEMORY);
            if let ElemItems::Exprs(ty, _) = elem.items {
                used |= ty.features();
            }
        }
        used
    }

    fn constant_features(&self) -> Features {
        let mut used = Features::MVP;
        for (_, constant) in self.const_exprs() {
            used |= code_features(constant);
            constant.for_each(|_, expr| match expr.op {
                Op::Num(_) => used |= Features::EXTENDED_CONST,
                Op::GlobalGet(global) => used |= when(self.globals[global].import.is_none(), Features::GC),
                _ => {}
            });
        }
        used
    }
}

fn type_features(types: &Types, id: TypeId) -> Features {
    let def = &types[id];
    let of_kind = match &def.kind {
        TypeKind::Func(func) => when(func.results.len() > 1, Features::MULTI_VALUE),
        TypeKind::Struct(_) | TypeKind::Array(_) => Features::GC,
        TypeKind::Cont(_) => Features::STACK_SWITCHING,
    };
    let is_plain = def.is_final && def.supertype.is_none() && types.group(id).len() == 1;
    of_kind | when(!is_plain, Features::GC) | def.value_types().map(Type::features).collect()
}

fn code_features(body: &Body) -> Features {
    let of_type = |ty: Type| match ty.heap() {
        // No wider type can stand for these.
        Some(HeapType::Exn | HeapType::NoExn) => Features::EXNREF,
        Some(HeapType::Cont | HeapType::NoCont) => Features::STACK_SWITCHING,
        Some(
            HeapType::Any
            | HeapType::Eq
            | HeapType::I31
            | HeapType::Struct
            | HeapType::Array
            | HeapType::None,
        ) => Features::GC,
        Some(_) => Features::REFERENCE_TYPES,
        None => ty.features(),
    };
    let mut used: Features = body.locals().iter().copied().map(of_type).collect();
    body.for_each(|_, expr| {
        // The writer declares the function in a segment, or counts data segments, as bulk memory does.
        let needs_section = matches!(expr.op, Op::RefFunc(_) | Op::ArrayNewData(..) | Op::ArrayInitData(..));
        let to_declare = when(needs_section, Features::BULK_MEMORY);
        used |= expr.op.feature() | of_type(expr.ty) | to_declare;
    });
    used
}
