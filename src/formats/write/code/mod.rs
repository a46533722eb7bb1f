//! A tree to stack code: `linearize`, `stackify`, `dead_writes`, `locals`, then `encode`. If
//! `params` then sees a use for block parameters, it is all done again, and the smaller result kept.

mod dead_writes;
mod encode;
mod linear;
mod linearize;
mod locals;
mod params;
mod stackify;

use wasm_hone_ir::{Body, Features, FuncId, Module, Origin};

use super::indices::Indices;
use super::sink::{Mark, Sink};
use super::types::TypeSection;
use super::{Stackify, WriteOptions};
use encode::Encoder;
use linear::Linear;
use locals::Locals;
use params::Plan;

/// Buffers that one thread reuses from body to body.
#[derive(Default)]
pub(super) struct Scratch {
    linear: Linear,
    sink: Sink,
}

/// A function body, and what the other sections need to know of it.
#[derive(Default)]
pub(super) struct EncodedBody {
    pub(super) func: FuncId,
    pub(super) code: Sink,
    pub(super) referenced_funcs: Vec<FuncId>,
    /// Whether an instruction names a data segment.
    pub(super) names_data: bool,
    pub(super) local_names: Vec<(u32, String)>,
    pub(super) label_names: Vec<(u32, String)>,
    /// If the body tracks origins, each instruction but `else` and `end`.
    traces: Vec<Trace>,
}

#[derive(Clone, Copy)]
struct Trace {
    start: Mark,
    origin: Origin,
    /// Whether it is an `if` or a `br_if`.
    is_conditional: bool,
}

impl EncodedBody {
    /// The offset in the body and the origin of each instruction, or of each that can have a hint.
    pub(super) fn origins(&self, types: &TypeSection<'_>, only_conditional: bool) -> Vec<(u32, Origin)> {
        let mut offset = self.code.resolver(types);
        let wanted = self.traces.iter().filter(|trace| trace.is_conditional || !only_conditional);
        wanted.map(|trace| (offset(trace.start), trace.origin)).collect()
    }
}

pub(super) fn encode_body(
    module: &Module,
    indices: &Indices,
    func: FuncId,
    body: &Body,
    options: &WriteOptions,
    scratch: &mut Scratch,
) -> EncodedBody {
    let mut plan = Plan::default();
    linearize::linearize(module, body, &plan, &mut scratch.linear);
    if options.stackify != Stackify::Off && module.features.contains(Features::BLOCK_PARAMETERS) {
        plan = params::plan(module, body, &scratch.linear);
    }
    let plain = encode_linear(module, indices, body, &Plan::default(), options, scratch);
    let with_params = (!plan.is_empty()).then(|| {
        linearize::linearize(module, body, &plan, &mut scratch.linear);
        encode_linear(module, indices, body, &plan, options, scratch)
    });
    EncodedBody {
        func,
        ..with_params.filter(|encoded| encoded.code.len() < plain.code.len()).unwrap_or(plain)
    }
}

/// Encodes the instructions in the scratch, which have been made with this `plan`.
fn encode_linear(
    module: &Module,
    indices: &Indices,
    body: &Body,
    plan: &Plan,
    options: &WriteOptions,
    Scratch { linear, sink }: &mut Scratch,
) -> EncodedBody {
    if options.stackify != Stackify::Off {
        stackify::stackify(body, linear, plan, options.stackify == Stackify::Full);
    }
    if !plan.is_empty() {
        linear.remove_empty_elses();
    }
    let locals = Locals::assign(module, body, linear, options);
    sink.clear();
    locals.declare(module, sink);
    let mut encoded = EncodedBody::default();
    Encoder::new(module, indices, body, sink, &mut encoded).function(linear, &locals);
    encoded.code = sink.clone();
    if let Some(names) = body.names().filter(|_| options.names) {
        encoded.local_names = locals.names(names);
        encoded.label_names = linear.label_names(names);
    }
    encoded
}

/// Appends a constant expression and its `end`.
pub(super) fn encode_constant(module: &Module, indices: &Indices, constant: &Body, sink: &mut Sink) {
    let mut facts = EncodedBody::default();
    let mut encoder = Encoder::new(module, indices, constant, sink, &mut facts);
    constant.for_each(|id, expr| encoder.operator(id, expr.op, &[]));
    sink.byte(encode::END);
}
