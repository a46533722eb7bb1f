//! IR to binary. Bodies are encoded in parallel; type indices are filled in afterwards, once it is
//! known which types are used and how often.

mod code;
mod indices;
mod names;
mod sections;
mod sink;
mod types;

use rayon::prelude::*;
use wasm_encoder::Encode;
use wasm_hone_debuginfo::{Layout, is_dwarf_section};
use wasm_hone_ir::{Body, FuncId, GlobalId, Id, Module, Section};

use crate::branch_hints;

use code::EncodedBody;
use indices::Indices;
use sink::Sink;
use types::TypeSection;

/// How far the writer goes to keep values on the operand stack rather than in locals.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stackify {
    /// Every local of the IR is written.
    Off,
    /// Locals that are written once and read once go, which undoes what the reader adds.
    #[default]
    SingleUse,
    /// Every read that the stack can serve goes, and every write that is then dead.
    Full,
}

/// How to write a module.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct WriteOptions {
    /// Whether to write the name section.
    pub names: bool,
    /// How far to keep values on the stack.
    #[doc(hidden)]
    pub stackify: Stackify,
    /// With [`Stackify::Full`], whether to declare a few unused locals so that locals with the same
    /// role have the same index in every function. That costs no bytes, and compresses better.
    #[doc(hidden)]
    pub align_locals: bool,
}

/// Whether a custom section of this name holds code offsets, which writing changes. The writer
/// leaves such sections out.
pub fn is_stale_section(name: &str) -> bool {
    is_dwarf_section(name)
        || name.starts_with("metadata.code.") && name != branch_hints::BY_ORIGIN
        || matches!(name, "sourceMappingURL" | "external_debug_info")
}

/// Writes a module that passes the IR verifier. The bytes do not depend on the number of threads.
pub fn write_binary(module: &Module, options: &WriteOptions) -> Vec<u8> {
    write(module, options, |_, _, _| ()).0
}

/// Writes the same bytes as [`write_binary`], and tells where in the input their code came from. That
/// is known of a module that was read with [`origins`](crate::ReadOptions::origins).
pub fn write_binary_with_layout(module: &Module, options: &WriteOptions) -> (Vec<u8>, Layout) {
    let (bytes, (bodies, globals)) = write(module, options, |code, indices, types| {
        let origins = |body: &EncodedBody| (module.funcs[body.func].origin, body.origins(types, false));
        let index = |id| module.globals.get(id).map(|_| indices.globals.index(id));
        let globals = (0..module.globals.id_bound()).map(GlobalId::new).map(index);
        (code.par_iter().map(origins).collect::<Vec<_>>(), globals.collect())
    });
    let layout = Layout::new(&bytes, bodies, globals).expect("the writer's output is a module");
    (bytes, layout)
}

/// Writes `module`, and lets `inspect` see the code once all indices are known.
fn write<T>(
    module: &Module,
    options: &WriteOptions,
    inspect: impl FnOnce(&[EncodedBody], &Indices, &TypeSection<'_>) -> T,
) -> (Vec<u8>, T) {
    let indices = Indices::new(module);
    let bodies: Vec<(FuncId, &Body)> = module.bodies().collect();
    let encode = |scratch: &mut code::Scratch, &(func, body): &(FuncId, &Body)| {
        code::encode_body(module, &indices, func, body, options, scratch)
    };
    let code: Vec<EncodedBody> =
        bodies.par_iter().with_max_len(32).map_init(Default::default, encode).collect();
    let sections = sections::encode(module, &indices, &code);
    let sinks = sections.iter().map(|(_, _, sink)| sink).chain(code.iter().map(|body| &body.code));
    let types = TypeSection::new(module, sinks);
    let names = options.names.then(|| names::encode(module, &indices, &types, &code)).flatten();
    let mut hints = crate::hints::sections(module, &indices.funcs.order);
    let branches = code.iter().map(|body| (indices.funcs.index(body.func), body.origins(&types, true)));
    hints.extend(branch_hints::section(module, branches));
    let inspected = inspect(&code, &indices, &types);

    let expected = sections.iter().map(|(_, _, sink)| sink.len()).sum::<usize>()
        + code.iter().map(|body| body.code.len_bound() + 5).sum::<usize>();
    let mut out = Output { module, names, hints, bytes: Vec::with_capacity(expected + 1024), next_custom: 0 };
    out.bytes.extend(wasm_encoder::Module::HEADER);
    if let Some(sink) = types.encode() {
        out.section(Section::Type, 1, |bytes| sink.finish(&types, bytes));
    }
    let mut code = Some(code).filter(|code| !code.is_empty());
    for (section, id, sink) in sections {
        if section > Section::Code {
            out.code(code.take(), &types);
        }
        out.section(section, id, |bytes| sink.finish(&types, bytes));
    }
    out.code(code, &types);
    (out.finish(), inspected)
}

/// The module's bytes so far, and the custom sections that are still to come.
struct Output<'a> {
    module: &'a Module,
    names: Option<Vec<u8>>,
    hints: Vec<(&'static str, Vec<u8>)>,
    bytes: Vec<u8>,
    next_custom: usize,
}

impl Output<'_> {
    fn section(&mut self, section: Section, id: u8, fill: impl FnOnce(&mut Vec<u8>)) {
        self.customs_while(|after| after < section);
        self.bytes.push(id);
        length_prefixed(&mut self.bytes, fill);
    }

    fn code(&mut self, code: Option<Vec<EncodedBody>>, types: &TypeSection<'_>) {
        self.customs_while(|after| after < Section::Code);
        std::mem::take(&mut self.hints).iter().for_each(|(name, data)| self.custom(name, data));
        let Some(code) = code else { return };
        self.section(Section::Code, 10, |bytes| {
            code.len().encode(bytes);
            code.into_iter().for_each(|body| length_prefixed(bytes, |bytes| body.code.finish(types, bytes)));
        });
    }

    fn customs_while(&mut self, is_due: impl Fn(Section) -> bool) {
        while let Some(custom) =
            self.module.customs.get(self.next_custom).filter(|custom| is_due(custom.after))
        {
            self.next_custom += 1;
            if custom.name == "name" {
                self.names_here();
            } else if !is_stale_section(&custom.name) && custom.name != branch_hints::BY_ORIGIN {
                self.custom(&custom.name, &custom.data);
            }
        }
    }

    fn custom(&mut self, name: &str, data: &[u8]) {
        self.bytes.push(0);
        wasm_encoder::CustomSection { name: name.into(), data: data.into() }.encode(&mut self.bytes);
    }

    fn names_here(&mut self) {
        if let Some(names) = self.names.take() {
            self.custom("name", &names);
        }
    }

    fn finish(mut self) -> Vec<u8> {
        self.customs_while(|_| true);
        self.names_here();
        self.bytes
    }
}

/// Appends what `fill` writes, after its length.
fn length_prefixed(bytes: &mut Vec<u8>, fill: impl FnOnce(&mut Vec<u8>)) {
    let start = bytes.len();
    fill(bytes);
    let end = bytes.len();
    (end - start).encode(bytes);
    let prefix = bytes.len() - end;
    bytes[start..].rotate_right(prefix);
}

/// Measures and encodes bodies as the writer would, for passes that decide by real bytes.
#[derive(Debug)]
pub struct CodeSizer {
    indices: Indices,
}

impl CodeSizer {
    /// A sizer that uses the indices that the module's items have now. An item added later counts
    /// with its id as its index.
    pub fn new(module: &Module) -> Self {
        Self { indices: Indices::new(module) }
    }

    fn encode(&self, module: &Module, body: &Body) -> Sink {
        let options = WriteOptions { stackify: Stackify::Full, ..Default::default() };
        code::encode_body(module, &self.indices, FuncId::default(), body, &options, &mut Default::default())
            .code
    }

    /// The bytes that `body` takes, with its locals. Each type index counts as one byte.
    pub fn size(&self, module: &Module, body: &Body) -> usize {
        self.encode(module, body).len()
    }

    /// The encoding of `body` with type indices left out, to judge how alike two bodies are.
    pub fn bytes(&self, module: &Module, body: &Body) -> Vec<u8> {
        self.encode(module, body).into_fixed_bytes()
    }
}
