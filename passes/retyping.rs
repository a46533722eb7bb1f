//! Changing the types that definitions, items and code name.

use wasm_hone_ir::{ElemItems, Field, Immediate, Module, Storage, Type, TypeDef, TypeId, TypeKind};

/// Calls `visit` on each type that `def` holds, to change it.
pub(crate) fn for_each_value_type(def: &mut TypeDef, mut visit: impl FnMut(&mut Type)) {
    let fields: &mut [Field] = match &mut def.kind {
        TypeKind::Func(func) => return func.params.iter_mut().chain(&mut func.results).for_each(visit),
        kind => fields_mut(kind),
    };
    for field in fields {
        if let Storage::Value(ty) = &mut field.storage {
            visit(ty);
        }
    }
}

/// A struct's fields, or an array's element as its only field.
pub(crate) fn fields_mut(kind: &mut TypeKind) -> &mut [Field] {
    match kind {
        TypeKind::Struct(fields) => fields,
        TypeKind::Array(element) => std::slice::from_mut(element),
        _ => &mut [],
    }
}

/// Maps each type and each type id in items and code. The module's definitions are not touched.
pub(crate) fn rename_types(
    module: &mut Module,
    new_type: impl Fn(Type) -> Type + Sync,
    new_id: impl Fn(TypeId) -> TypeId + Sync,
) {
    module.for_each_code_mut(|body| {
        body.local_ids().for_each(|local| body.set_local_type(local, new_type(body.local_type(local))));
        body.for_each_op_mut(|op, ty| {
            *ty = new_type(*ty);
            op.for_each_immediate_mut(|immediate| match immediate {
                Immediate::Defined(id) => *id = new_id(*id),
                Immediate::Ref(ty) => *ty = new_type(*ty),
                _ => {}
            });
        });
    });
    module.funcs.iter_mut().for_each(|(_, func)| func.ty = new_id(func.ty));
    module.tags.iter_mut().for_each(|(_, tag)| tag.ty = new_id(tag.ty));
    module.globals.iter_mut().for_each(|(_, global)| global.ty = new_type(global.ty));
    module.tables.iter_mut().for_each(|(_, table)| table.element = new_type(table.element));
    for (_, elem) in module.elems.iter_mut() {
        if let ElemItems::Exprs(ty, _) = &mut elem.items {
            *ty = new_type(*ty);
        }
    }
}
