//! Custom sections that name functions and types.
//!
//! Passes know nothing of them. While passes run, what a section names is exported, which keeps it
//! alive, keeps its type, and follows it through merging and reordering. While the writer runs, a tag
//! of each type makes it write that type, and tells its index. Both are gone from the output.

use std::collections::{BTreeMap, BTreeSet};

use wasm_encoder::Encode;
use wasm_hone_formats::{self as formats, WriteOptions};
use wasm_hone_ir::{
    Body, Export, FuncId, Global, HeapType, Item, Module, Op, Tag, Type, TypeId, TypeKind, Types,
};

use super::{Error, check, invalid};
use crate::toolbox::sections::{self, Edit, Place};
use crate::{Features, Format, Optimized, Options};

/// A custom section that holds the ids of functions and types. What it names survives
/// [`Builder::optimize`](super::Builder::optimize) with its type and behaviour, as if it were exported.
///
/// ```
/// use wasm_hone::builder::{Builder, Indices, LinkedSection, Reference};
/// use wasm_hone::ir::FuncId;
/// use wasm_hone::{Levels, Options, toolbox};
///
/// struct OnExit(FuncId);
///
/// impl LinkedSection for OnExit {
///     fn name(&self) -> &str {
///         "on-exit"
///     }
///     fn references(&self) -> Vec<Reference> {
///         vec![Reference::Func(self.0)]
///     }
///     fn encode(&self, indices: &Indices) -> Vec<u8> {
///         indices.of(Reference::Func(self.0)).to_le_bytes().into()
///     }
/// }
///
/// let mut builder = Builder::read(b"(module (func $unused (param i32)) (func $hook))")?;
/// builder.section(OnExit(builder.func_at(1).unwrap()));
/// let output = builder.optimize(&Options::new().level(Levels::OZ))?.bytes;
/// assert_eq!(toolbox::sections::find_custom(&output, "on-exit", None)?[0].data(), [0; 4]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait LinkedSection {
    /// The section's name.
    fn name(&self) -> &str;

    /// Every function and type that the section names.
    fn references(&self) -> Vec<Reference>;

    /// The section's contents, with the indices that its references have in the output.
    fn encode(&self, indices: &Indices) -> Vec<u8>;
}

/// What a [`LinkedSection`] names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Reference {
    /// A function, imported or defined.
    Func(FuncId),
    /// A defined type.
    Type(TypeId),
}

/// The index in the output of each [`Reference`]. Functions that were merged share one.
#[derive(Debug)]
pub struct Indices(BTreeMap<Reference, u32>);

impl Indices {
    /// The index of a function or type.
    ///
    /// # Panics
    /// If no section has it among its [references](LinkedSection::references).
    pub fn of(&self, reference: Reference) -> u32 {
        *self
            .0
            .get(&reference)
            .unwrap_or_else(|| panic!("`LinkedSection::references` left out {reference:?}"))
    }
}

type Sections = [Box<dyn LinkedSection>];

fn references(module: &Module, sections: &Sections) -> Result<BTreeSet<Reference>, Error> {
    let mut all = BTreeSet::new();
    for section in sections {
        for reference in section.references() {
            let checked = match reference {
                Reference::Func(func) => check::item(module, Item::Func(func)),
                Reference::Type(ty) => check::value_types(module, &[nullable(ty)]),
            };
            checked.map_err(|problem| invalid(format!("section {:?}: {problem}", section.name())))?;
            all.insert(reference);
        }
    }
    Ok(all)
}

fn nullable(ty: TypeId) -> Type {
    Type::nullable(HeapType::Defined(ty))
}

fn with_names(mut options: WriteOptions) -> WriteOptions {
    options.names = true;
    options
}

pub(super) fn write(module: Module, sections: &Sections) -> Result<Vec<u8>, Error> {
    let targets =
        references(&module, sections)?.into_iter().map(|reference| (reference, reference)).collect();
    write_linked(module, sections, targets, &with_names(WriteOptions::default()))
}

pub(super) fn optimize(
    mut module: Module,
    sections: &Sections,
    options: &Options,
) -> Result<Optimized, Error> {
    if sections.is_empty() {
        return Ok(crate::optimize(&write(module, &[])?, options)?);
    }
    let references = references(&module, sections)?;
    references.iter().for_each(|&reference| pin(&mut module, reference));
    let types = module.types.clone();
    let mut binary_options = options.clone().format(Format::Binary);
    binary_options.debug_info |= options.format != Format::Binary;
    let mut optimized = crate::optimize(&write(module, &[])?, &binary_options)?;

    let mut module =
        formats::read_binary(&optimized.bytes, &Default::default()).map_err(crate::Error::from)?.module;
    let exports = std::mem::take(&mut module.exports).into_iter();
    let (pins, exports): (Vec<_>, _) = exports.partition(|export| export.name.starts_with(PIN));
    let pins: BTreeMap<String, Item> = pins.into_iter().map(|pin| (pin.name, pin.item)).collect();
    module.exports = exports;
    let mut targets = Vec::new();
    for reference in references {
        let target = match (reference, pins.get(&pin_name(reference))) {
            (_, Some(&Item::Func(func))) => Some(Reference::Func(func)),
            (_, Some(&Item::Global(global))) => module.globals[global].ty.defined().map(Reference::Type),
            (Reference::Type(ty), _) if is_plain(&types, ty) => {
                Some(Reference::Type(module.types.add(types[ty].clone())))
            }
            _ => None,
        };
        let lost = || {
            invalid(format!(
                "{reference:?} was lost: linked sections cannot go through a pass that renames or removes exports"
            ))
        };
        targets.push((reference, target.ok_or_else(lost)?));
    }
    let pinned: BTreeSet<Item> = pins.into_values().collect();
    module.globals.retain(|global, _| !pinned.contains(&Item::Global(global)));

    let binary = write_linked(module, sections, targets, &with_names(crate::optimize::encoding(options)))?;
    optimized.bytes = match options.format {
        Format::Binary => binary,
        text => formats::print_text(&binary, text == Format::Text).map_err(crate::Error::from)?.into_bytes(),
    };
    Ok(optimized)
}

/// How the names of the temporary exports start.
const PIN: &str = "\0linked ";

fn pin_name(reference: Reference) -> String {
    format!("{PIN}{reference:?}")
}

/// Whether `ty` is a signature that is the same type in any module, and so needs no pin. A pin would
/// bring typed references into a module that may not have them.
fn is_plain(types: &Types, ty: TypeId) -> bool {
    matches!(&types[ty].kind, TypeKind::Func(func) if types.find_func(&func.params, &func.results) == Some(ty))
        && types[ty].value_types().all(|value| value.defined().is_none())
}

fn pin(module: &mut Module, reference: Reference) {
    let item = match reference {
        Reference::Func(func) => Item::Func(func),
        Reference::Type(ty) if is_plain(&module.types, ty) => return,
        Reference::Type(ty) => {
            // Being mutable, the global is neither merged with another nor given a narrower type.
            let null = module.types.null_type(nullable(ty));
            module.features |= Features::MUTABLE_GLOBALS;
            Item::Global(module.globals.add(Global::new(
                nullable(ty),
                true,
                Body::constant_op(Op::RefNull(null), null),
            )))
        }
    };
    module.exports.push(Export::new(pin_name(reference), item));
}

/// Writes and validates `module`. `targets` has what each of the sections' references is in it.
fn write_linked(
    mut module: Module,
    linked: &Sections,
    targets: Vec<(Reference, Reference)>,
    options: &WriteOptions,
) -> Result<Vec<u8>, Error> {
    let imported = module.imports().into_iter().filter_map(|(_, item)| match item {
        Item::Func(func) => Some(func),
        _ => None,
    });
    let funcs: BTreeMap<FuncId, u32> =
        imported.chain(module.bodies().map(|(func, _)| func)).zip(0..).collect();
    let (mut indices, mut types) = (Indices(BTreeMap::new()), Vec::new());
    for (reference, target) in targets {
        match target {
            Reference::Func(func) => _ = indices.0.insert(reference, funcs[&func]),
            Reference::Type(ty) => {
                module.tags.add(Tag::new(ty));
                types.push(reference);
            }
        }
    }
    let mut binary = formats::write_binary(&module, options);
    if !types.is_empty() {
        let type_indices = take_last_tags(&mut binary, types.len()).map_err(invalid)?;
        indices.0.extend(types.into_iter().zip(type_indices));
    }
    let mut written = BTreeSet::new();
    for section in linked {
        let place = if written.insert(section.name()) { Place::Replacing } else { Place::Last };
        sections::add_custom(&mut binary, section.name(), &section.encode(&indices), place)
            .map_err(invalid)?;
    }
    formats::validate(&binary, Features::all()).map_err(invalid)?;
    Ok(binary)
}

/// Removes the last `count` tags, and gives their type indices.
fn take_last_tags(binary: &mut Vec<u8>, count: usize) -> Result<Vec<u32>, crate::toolbox::Error> {
    let (input, mut taken) = (std::mem::take(binary), Vec::new());
    sections::map(&*input, binary, |section| {
        if section.kind() != "tag" {
            return Edit::Keep;
        }
        let tags = wasmparser::TagSectionReader::new(section.reader()).into_iter().flatten().flatten();
        let mut kept: Vec<u32> = tags.map(|tag| tag.func_type_idx).collect();
        taken = kept.split_off(kept.len() - count);
        let mut data = Vec::new();
        kept.len().encode(&mut data);
        for ty in &kept {
            data.push(0);
            ty.encode(&mut data);
        }
        if kept.is_empty() { Edit::Remove } else { Edit::Replace(data) }
    })?;
    Ok(taken)
}
