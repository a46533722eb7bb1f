//! Binary to IR. Sections are read in order; bodies are then validated and decoded in parallel.
//!
//! Every item's id has the index that the item has in the input. Only types differ.

mod code;
mod names;
mod sections;
mod types;

use rayon::prelude::*;
use wasm_hone_ir::{Features, FuncId, Id, Module, Origin, TypeId};
use wasmparser::BinaryReader;

use crate::outline::{self, id};
use crate::validate::{UncheckedBody, check_sections};
use crate::{Error, branch_hints, hints, limits, strings, target_features};
use sections::SectionReader;

/// How to read a module.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Whether to keep the names of locals and labels. Other names are always kept.
    pub inner_names: bool,
    /// Whether to record each node's offset in the input. That is always done if there are branch hints.
    #[doc(hidden)]
    pub origins: bool,
    /// The features that the module may use.
    pub allowed: Features,
}

impl Default for ReadOptions {
    fn default() -> Self {
        Self { inner_names: true, origins: false, allowed: Features::all() }
    }
}

/// A module that has been read.
#[derive(Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// The module. Its features are those that it uses or declares.
    pub module: Module,
    /// What was wrong in its custom sections, and so left out.
    pub warnings: Vec<String>,
    /// The id of each type index of the input. Equal types share one.
    #[doc(hidden)]
    pub type_ids: Vec<TypeId>,
}

/// Validates a binary module and reads it.
pub fn read_binary(bytes: &[u8], options: &ReadOptions) -> Result<Loaded, Error> {
    limits::check_size(bytes)?;
    let read = |bodies: Vec<_>| {
        let reader = SectionReader::default().read_all(outline::sections(bytes))?;
        read_code(reader, bodies.into_iter().map(Code::from).collect(), options)
    };
    check_sections(bytes, options.allowed)
        .and_then(read)
        .or_else(|error| read_with_strings(bytes, options).ok_or(error)?)
}

/// Reads all but the code and the custom sections, so defined functions have no bodies. The module's
/// features are those that the rest uses. One that declares strings is read whole.
pub fn read_declarations(bytes: &[u8]) -> Result<Loaded, Error> {
    if let Err(error) = check_sections(bytes, Features::all()) {
        return read_with_strings(bytes, &ReadOptions::default()).ok_or(error)?;
    }
    let sections = outline::sections(bytes).filter(|section| section.1 != id::CUSTOM);
    let SectionReader { mut module, type_ids, .. } = SectionReader::default().read_all(sections)?;
    module.features = module.used_features();
    Ok(Loaded { module, warnings: Vec::new(), type_ids: type_ids.types })
}

/// Validates and reads a module, if it uses strings.
pub(crate) fn read_with_strings(bytes: &[u8], options: &ReadOptions) -> Option<Result<Loaded, Error>> {
    let (erased, marked) = (strings::erase(bytes)?, strings::mark(bytes)?);
    Some(erased.and_then(|erased| strings::check_erased(&erased, options.allowed)).and_then(|()| {
        let marked = marked?;
        let mut reader = SectionReader::default();
        reader.type_ids.strings = marked.add_strings(&mut reader.module);
        let reader = reader.read_all(outline::sections(&marked.bytes))?;
        let imports = reader.module.funcs.len() - marked.bodies.len();
        let code = |(index, bytes)| Code { func: FuncId::new(index), bytes, unchecked: None };
        let mut loaded =
            read_code(reader, (imports..).zip(marked.bodies.iter().cloned()).map(code).collect(), options)?;
        loaded.module.features |= Features::STRINGS.with_implied();
        let body_offset = |func: FuncId| marked.bodies[func.index() - imports].original_position();
        strings::check_types(&loaded.module, marked.first_use, body_offset).map(|()| loaded)
    }))
}

/// A function's body in the input.
struct Code<'a> {
    func: FuncId,
    bytes: BinaryReader<'a>,
    /// What validates it, unless that has been done.
    unchecked: Option<UncheckedBody<'a>>,
}

impl<'a> From<UncheckedBody<'a>> for Code<'a> {
    fn from(body: UncheckedBody<'a>) -> Self {
        Self { func: FuncId::new(body.index()), bytes: body.code.get_binary_reader(), unchecked: Some(body) }
    }
}

/// Completes a module whose other sections have been read.
fn read_code(
    reader: SectionReader<'_>,
    bodies: Vec<Code<'_>>,
    options: &ReadOptions,
) -> Result<Loaded, Error> {
    let SectionReader { mut module, type_ids, name_section, .. } = reader;
    if module.custom("linking").is_some() {
        return Err(Error::Relocatable);
    }

    let mut warnings = hints::read(&mut module);
    let imports = module.funcs.len() - bodies.len();
    let code_of = |func: FuncId| Some(bodies.get(func.index().checked_sub(imports)?)?.bytes.clone());
    warnings.extend(branch_hints::read(&mut module, code_of));
    let origins = options.origins || module.custom(branch_hints::BY_ORIGIN).is_some();
    let mut inner = names::InnerNames::default();
    if let Some(section) = name_section {
        let damage = names::read(section, &mut module, &type_ids, options.inner_names.then_some(&mut inner));
        warnings.extend(
            damage.map(|error| format!("part of the name section is malformed and was left out: {error}")),
        );
    }

    let decode = |(allocations, scratch): &mut (_, code::Scratch), body: Code<'_>| {
        let Code { func, bytes: code, unchecked } = body;
        let start = Origin::at(code.original_position() as u32);
        unchecked
            .map_or(Ok(()), |body| body.check(allocations))
            .and_then(|()| code::decode_body(&module, &type_ids, func, code, origins, &inner, scratch))
            .map(|(body, features)| (func, start, body, features))
            .map_err(|error| error.in_function(module.describe_func(func)))
    };
    let decoded: Vec<_> =
        bodies.into_par_iter().with_max_len(32).map_init(Default::default, decode).collect();
    for result in decoded {
        let (func, start, body, features) = result?;
        (module.funcs[func].body, module.funcs[func].origin) = (Some(body), start);
        module.features |= features;
    }
    let section = module.custom(target_features::SECTION).map_or(&[][..], |section| &section.data);
    let declared: Features =
        target_features::declared_features(section).filter_map(Features::named).collect();
    module.features |= module.used_features() | (declared.with_implied() & options.allowed);
    Ok(Loaded { module, warnings, type_ids: type_ids.types })
}
