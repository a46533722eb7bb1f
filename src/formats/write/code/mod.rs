//! A tree to stack code: `linearize`, `stackify`, `dead_writes`, `locals`, then `encode`.

mod dead_writes;
mod encode;
mod linear;
mod linearize;
mod locals;
mod stackify;

use wasm_hone_ir::{Body, FuncId, Module};

use super::indices::Indices;
use super::sink::Sink;
use super::{Stackify, WriteOptions};
use encode::Encoder;
use linear::Linear;
use locals::Locals;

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
}

pub(super) fn encode_body(
    module: &Module,
    indices: &Indices,
    func: FuncId,
    body: &Body,
    options: &WriteOptions,
    Scratch { linear, sink }: &mut Scratch,
) -> EncodedBody {
    linearize::linearize(module, body, linear);
    if options.stackify != Stackify::Off {
        stackify::stackify(body, linear, options.stackify == Stackify::Full);
    }
    let locals = Locals::assign(module, body, linear, options);
    sink.clear();
    locals.declare(module, sink);
    let mut encoded = EncodedBody { func, ..Default::default() };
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
