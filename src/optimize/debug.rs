//! Debug information, from the input to the output.

use std::borrow::Cow;
use std::path::Path;

use wasm_encoder::{CustomSection, Encode, Section};
use wasm_hone_debuginfo::{self as debuginfo, Binary, Layout, SourceMap, is_dwarf_section};
use wasm_hone_formats as formats;
use wasm_hone_ir::Module;

use super::Optimized;
use crate::{Error, Format, Options};

/// The debug information that the output is to keep, with the binary that it describes.
pub(super) struct Input<'a> {
    pub(super) binary: Cow<'a, [u8]>,
    source_map: Option<SourceMap>,
}

fn wants_dwarf(options: &Options) -> bool {
    options.debug.split_file.is_some()
        || options.format == Format::Binary && (options.debug_info || options.debug.text_file.is_some())
}

fn wants_source_map(options: &Options) -> bool {
    options.debug.output_map.is_some() || options.format != Format::Binary
}

/// Nothing if there is nothing to keep, so that origins need not be tracked.
pub(super) fn read<'a>(
    input: &'a [u8],
    options: &Options,
    optimized: &mut Optimized,
) -> Result<Option<Input<'a>>, Error> {
    let (mut binary, mut source_map) = (Cow::from(input), None);
    if !formats::is_binary(input) {
        if options.debug.input_map.is_some() {
            return Err(Error::argument(
                "--input-source-map needs binary input; in text, write `;;@ file:line:column`",
            ));
        }
        // The semicolons of a comment have a zero between them in UTF-16.
        let has = |mark: &[u8]| input.windows(mark.len()).any(|window| window == mark);
        let has_comments = wants_source_map(options) && (has(b";;@") || has(b";\0;\0@"));
        let has_dwarf = wants_dwarf(options) && (options.debug.text_file.is_some() || has(b".debug_info"));
        // The reader proper reports what is wrong with text.
        let Some(Ok(mut text)) = (has_comments || has_dwarf).then(|| formats::parse_located_text(input))
        else {
            return Ok(None);
        };
        optimized.warn(text.warnings);
        if let (Some(file), Ok(module)) = (&options.debug.text_file, Binary::new(&text.binary)) {
            if module.has_dwarf() {
                return Err(Error::argument("--generate-dwarf: the input already has DWARF"));
            }
            let sections = debuginfo::generate_dwarf(&module, file, &text.positions)
                .map_err(|error| Error::argument(format!("--generate-dwarf: {error}")))?;
            sections.iter().for_each(|(name, data)| append(&mut text.binary, name, data));
        }
        (binary, source_map) = (text.binary.into(), text.comments);
    } else if options.debug.text_file.is_some() {
        return Err(Error::argument("--generate-dwarf needs text input, and this is a binary"));
    }

    let Ok(module) = Binary::new(&binary) else { return Ok(None) };
    let mut dropped =
        |what: &str, error| optimized.warn([format!("{what} cannot be used and was dropped: {error}")]);
    if let Some(json) = &options.debug.input_map {
        source_map = SourceMap::parse(json).map_err(|error| dropped("the source map", error)).ok();
    } else if source_map.is_none() && options.debug.output_map.is_some() && module.has_dwarf() {
        source_map = SourceMap::from_dwarf(&module).map_err(|error| dropped("the DWARF", error)).ok();
    }
    if let Some(count @ 1..) = source_map.as_ref().map(SourceMap::bad_mappings) {
        optimized.warn([format!(
            "the source map refers to sources or names that it does not list; {count} of its mappings lost theirs"
        )]);
    }
    let source_map = source_map.filter(|_| wants_source_map(options));
    let is_needed = source_map.is_some() || wants_dwarf(options) && module.has_dwarf();
    Ok(is_needed.then_some(Input { binary, source_map }))
}

/// Tells of the sections of `module` that will be dropped, and returns whether its DWARF is kept.
pub(super) fn check_sections(module: &Module, options: &Options, optimized: &mut Optimized) -> bool {
    let names = module.customs.iter().map(|section| section.name.as_str());
    let (dwarf, mut dropped): (Vec<&str>, Vec<&str>) =
        names.filter(|name| formats::is_stale_section(name)).partition(|name| is_dwarf_section(name));
    dropped.retain(|&name| name != "sourceMappingURL" || options.debug.map_url.is_none());
    if !dwarf.is_empty() && !wants_dwarf(options) {
        dropped.insert(0, "DWARF");
    }
    let advice = |name: &&str| match *name {
        "DWARF" if options.format == Format::Binary => "DWARF (-g keeps it)".into(),
        "sourceMappingURL" => "sourceMappingURL (--output-source-map-url writes it)".into(),
        name => name.escape_debug().to_string(),
    };
    let dropped: Vec<String> = dropped.iter().map(advice).collect();
    optimized.warn(
        (!dropped.is_empty())
            .then(|| format!("dropped sections whose code offsets would be stale: {}", dropped.join(", "))),
    );
    !dwarf.is_empty() && wants_dwarf(options)
}

/// Adds debug sections to `output` and asks for the files beside it. Returns its source map.
pub(super) fn write(
    output: &mut Vec<u8>,
    moved: Option<(&Input<'_>, Layout)>,
    keeps_dwarf: bool,
    options: &Options,
    optimized: &mut Optimized,
) -> Result<Option<SourceMap>, Error> {
    let (mut source_map, mut dwarf) = (None, Vec::new());
    if let Some((input, layout)) = moved {
        let outline = |bytes| Binary::new(bytes).map_err(|error| Error::internal(error.to_string()));
        let (old, new) = (outline(&input.binary)?, outline(output)?);
        let rewritten;
        (source_map, rewritten) = rayon::join(
            || input.source_map.as_ref().map(|map| map.moved(&old, &layout)),
            || keeps_dwarf.then(|| debuginfo::rewrite_dwarf(&old, &new, &layout)),
        );
        match rewritten {
            Some(Ok(sections)) => dwarf = sections,
            Some(Err(error)) => {
                optimized.warn([format!("the DWARF cannot be used and was dropped: {error}")])
            }
            None => {}
        }
    }

    if let Some(url) = &options.debug.map_url {
        append_link(output, "sourceMappingURL", url);
    }
    if let Some(path) = &options.debug.output_map {
        if source_map.is_none() {
            optimized.warn([format!(
                "{} maps nothing: there is no input source map, DWARF or `;;@` comment",
                path.display()
            )]);
        }
        let json = source_map.as_ref().map_or_else(|| SourceMap::default().to_json(), SourceMap::to_json);
        optimized.files.push((path.clone(), json));
    } else if options.debug.input_map.is_some() && !wants_source_map(options) {
        optimized.warn(["the source map is not written without --output-source-map".to_owned()]);
    }

    let append_dwarf =
        |module: &mut Vec<u8>| dwarf.iter().for_each(|(name, data)| append(module, name, data));
    let Some(path) = &options.debug.split_file else {
        append_dwarf(output);
        return Ok(source_map);
    };
    let mut holder = output.clone();
    append_dwarf(&mut holder);
    optimized.files.push((path.clone(), holder));
    if dwarf.is_empty() {
        optimized.warn([format!("there is no DWARF to put in {}", path.display())]);
    } else {
        let file_name = Path::new(path.file_name().unwrap_or_default()).to_string_lossy();
        append_link(output, "external_debug_info", options.debug.split_url.as_deref().unwrap_or(&file_name));
    }
    Ok(source_map)
}

fn append(module: &mut Vec<u8>, name: &str, data: &[u8]) {
    CustomSection { name: name.into(), data: data.into() }.append_to(module);
}

fn append_link(module: &mut Vec<u8>, section: &str, url: &str) {
    let mut data = Vec::new();
    url.encode(&mut data);
    append(module, section, &data);
}
