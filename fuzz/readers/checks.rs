//! What must hold of any input. Each check panics if it does not. `tests/formats` includes this
//! file, so that the checks are built and run without libFuzzer.

use wasm_hone::toolbox::sections::{self, Edit, Place};
use wasm_hone::toolbox::size::{self, By, Profile};
use wasm_hone::toolbox::text::{self, PrintOptions};
use wasm_hone::toolbox::{inspect, to_binary};
use wasm_hone::{Error, Features, Format, Options, ir, optimize};
use wasm_hone_debuginfo::{Binary, SourceMap, Symbolizer};
use wasm_hone_formats::{
    ReadOptions, Stackify, WriteOptions, parse_text, print_text, read_binary, validate, write_binary,
};

/// Any bytes are refused or rewritten soundly, and no tool panics on them.
pub fn binary(input: &[u8]) {
    if input.get(6) == Some(&1) {
        optimized(input, &Options::new());
    }
    round_trip(input);
    tools(input);
    validates_alike_if_oversized(input, &[Features::all(), Features::empty()]);
}

/// A long name sends a module to our own validation of declarations, whose verdict must be the usual one.
pub fn validates_alike_if_oversized(input: &[u8], feature_sets: &[Features]) {
    let Some(rest) = input.strip_prefix(&wasm_encoder::Module::HEADER) else { return };
    let mut padded = wasm_encoder::Module::new();
    padded.section(&wasm_encoder::CustomSection {
        name: "a".repeat(100_001).into(),
        data: [].as_slice().into(),
    });
    let padded = [padded.as_slice(), rest].concat();
    for &allowed in feature_sets {
        let (usual, own) = (validate(input, allowed), validate(&padded, allowed));
        assert_eq!(usual.is_ok(), own.is_ok(), "usual: {usual:?}, own: {own:?}");
    }
}

/// Any text is refused with a message, or gives a binary that is rewritten soundly.
pub fn text(input: &[u8]) {
    if let Ok(binary) = to_binary(input) {
        round_trip(&binary);
        // These ways in track lines, for errors and for debug information.
        match input.len() % 4 {
            0 => _ = optimized(input, &Options::new().format(Format::Text)),
            1 => _ = optimized(input, &Options::new().generate_dwarf("in.wat").output_source_map("map")),
            _ => {}
        }
    }
}

/// Damaged debug information never stops an optimization, and what is written of it can be read.
///
/// The input is a module, followed by any number of `\0--NAME\0CONTENTS`, so that a mutation need not
/// mend a length. The part called `map` is the source map, and the others become custom sections.
pub fn debug(input: &[u8]) {
    let mut parts = split(input, b"\0--");
    let (mut module, mut map) = (parts.next().unwrap_or_default().to_vec(), None);
    for part in parts {
        let name = split(part, b"\0").next().unwrap_or_default();
        let contents = part.get(name.len() + 1..).unwrap_or_default();
        match &*String::from_utf8_lossy(name) {
            "map" => map = Some(contents),
            name => _ = sections::add_custom(&mut module, name, contents, Place::Last),
        }
    }
    if read_binary(&module, &ReadOptions::default()).is_err() {
        return;
    }
    symbolize(&module, map.and_then(|map| SourceMap::parse(map).ok()));
    _ = Profile::new(&module, By::CompileUnits);

    let mut options = Options::new().debug_info(true).output_source_map("map");
    if input.len().is_multiple_of(4) {
        options = options.pass("inlining").unwrap();
    }
    if let Some(map) = map {
        options = options.input_source_map(map);
    }
    let output = optimized(&module, &options).expect("a valid module is optimized");
    symbolize(&output.bytes, Some(SourceMap::parse(&output.files[0].1).expect("the new map can be read")));
}

fn split<'a>(bytes: &'a [u8], mark: &[u8]) -> impl Iterator<Item = &'a [u8]> {
    let mut rest = Some(bytes);
    std::iter::from_fn(move || {
        let bytes = rest?;
        let end = bytes.windows(mark.len()).position(|window| window == mark);
        rest = end.map(|end| &bytes[end + mark.len()..]);
        Some(&bytes[..end.unwrap_or(bytes.len())])
    })
}

fn symbolize(module: &[u8], map: Option<SourceMap>) {
    let binary = Binary::new(module).expect("a valid module has an outline");
    let mut symbolizer = Symbolizer::new(binary.clone());
    _ = symbolizer.use_dwarf(&binary);
    map.into_iter().for_each(|map| symbolizer.use_source_map(map));
    (binary.code_start()..).step_by(7).take(32).for_each(|offset| _ = symbolizer.frames(offset));
}

fn optimized(input: &[u8], options: &Options) -> Option<wasm_hone::Optimized> {
    match optimize(input, options) {
        Err(bug @ Error::Internal { .. }) => panic!("{bug}"),
        result => result.ok(),
    }
}

fn round_trip(input: &[u8]) {
    let Ok(loaded) = read_binary(input, &ReadOptions::default()) else { return };
    ir::verify(&loaded.module).expect("the reader makes sound IR");
    let mut options = WriteOptions::default();
    options.names = true;
    options.stackify = [Stackify::Off, Stackify::SingleUse, Stackify::Full][input.len() % 3];
    let written = write_binary(&loaded.module, &options);
    validate(&written, loaded.module.features).expect("the output is valid with the input's features");
    let text = print_text(&written, input.len().is_multiple_of(2)).expect("a valid module can be printed");
    let parsed = parse_text(text.as_bytes()).expect("printed text parses");
    validate(&parsed, Features::all()).expect("printed text is valid");
}

/// The tools take modules that are not valid. Each input gets one of them, for speed.
fn tools(input: &[u8]) {
    let mut copy = Vec::new();
    let is_copied = sections::map(input, &mut copy, |_| Edit::Keep).is_ok();
    assert_eq!(is_copied, sections::list(input).is_ok(), "streaming and listing agree");
    assert!(!is_copied || copy == input, "sections are copied byte for byte");

    let mut print = PrintOptions::default();
    (print.folded, print.offsets) = (input.len().is_multiple_of(3), input.len().is_multiple_of(5));
    match input.len() % 16 {
        0 => _ = (inspect::imports(input), inspect::exports(input)),
        1 => _ = (inspect::sections(input), inspect::customs(input), text::without_names(input)),
        2 => _ = (inspect::features(input), inspect::features_outside_code(input)),
        3 => _ = inspect::function(input, "0"),
        4 => _ = text::explain(input),
        5 => _ = Profile::new(input, By::Crates),
        6 => _ = size::retained(input, None),
        7 => _ = text::validate(input, Features::all()),
        8 | 9 => _ = text::print(input, &print),
        10 => {
            print.function = Some("0".into());
            _ = text::print(input, &print);
        }
        _ => {}
    }
}
