//! Removes names and custom sections.
//!
//! ```wat
//! (module (func $main) (@custom "producers" ..))  ;; before
//! (module (func))                                 ;; after --strip-debug --strip-producers
//! ```

use wasm_hone_ir::{FuncHints, Module};

use crate::Pass;

pub(crate) const DEBUG: Pass =
    Pass::module("strip-debug", "Removes names, DWARF and the link to a source map", |_, module| {
        let is_debug = |name: &str| is_dwarf(name) || matches!(name, "name" | "sourceMappingURL");
        Ok(remove_sections(module, is_debug) | remove_names(module))
    })
    .also_named(&["strip"]);

pub(crate) const DWARF: Pass =
    Pass::module("strip-dwarf", "Removes DWARF sections", |_, module| Ok(remove_sections(module, is_dwarf)));

pub(crate) const PRODUCERS: Pass =
    Pass::module("strip-producers", "Removes the producers section", |_, module| {
        Ok(remove_sections(module, |name| name == "producers"))
    });

pub(crate) const TARGET_FEATURES: Pass =
    Pass::module("strip-target-features", "Removes the target_features section", |_, module| {
        Ok(remove_sections(module, |name| name == "target_features"))
    });

pub(crate) const TOOLCHAIN_ANNOTATIONS: Pass = Pass::module(
    "strip-toolchain-annotations",
    "Removes the annotations that only optimizers read",
    |_, module| {
        let annotations = FuncHints::REMOVABLE_IF_UNUSED | FuncHints::CALLED_BY_HOST;
        let mut changed = remove_sections(module, |name| name.starts_with("binaryen."));
        for (_, func) in module.funcs.iter_mut() {
            changed |= func.hints.intersects(annotations);
            func.hints -= annotations;
        }
        Ok(changed)
    },
);

fn is_dwarf(name: &str) -> bool {
    name.starts_with(".debug_") || name == "external_debug_info"
}

fn remove_sections(module: &mut Module, is_unwanted: impl Fn(&str) -> bool) -> bool {
    module.customs.extract_if(.., |section| is_unwanted(&section.name)).count() > 0
}

fn remove_names(module: &mut Module) -> bool {
    let mut changed = false;
    for body in module.funcs.iter_mut().filter_map(|(_, func)| func.body.as_mut()) {
        changed |= body.names().is_some();
        body.clear_names();
    }
    for ty in module.types.ids() {
        changed |= module.types.name(ty).is_some() || !module.types.field_names(ty).is_empty();
        module.types.set_name(ty, None);
        module.types.field_names_mut(ty).clear();
    }
    let names = std::iter::once(&mut module.name)
        .chain(module.funcs.iter_mut().map(|(_, func)| &mut func.name))
        .chain(module.globals.iter_mut().map(|(_, global)| &mut global.name))
        .chain(module.tables.iter_mut().map(|(_, table)| &mut table.name))
        .chain(module.memories.iter_mut().map(|(_, memory)| &mut memory.name))
        .chain(module.tags.iter_mut().map(|(_, tag)| &mut tag.name))
        .chain(module.data.iter_mut().map(|(_, data)| &mut data.name))
        .chain(module.elems.iter_mut().map(|(_, elem)| &mut elem.name));
    changed | (names.filter_map(Option::take).count() > 0)
}
