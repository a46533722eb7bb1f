//! Leaves zeros out of a passive segment that one `memory.init` copies whole to a fixed address,
//! as programs with threads do.
//!
//! ```wat
//! (data $d "ab\00 .. \00cd")  (memory.init $d (i32.const 0) (i32.const 0) (i32.const 100))  ;; before
//!
//! (data $d "ab")  (memory.init $d (i32.const 0) (i32.const 0) (i32.const 2))                ;; after
//! (data $e "cd")  (memory.init $e (i32.const 98) (i32.const 0) (i32.const 2))
//!                 (memory.fill (i32.const 2) (i32.const 0) (i32.const 96))
//! ```
//!
//! The copies come first, so that a dropped segment still traps before anything is written.

use wasm_hone_ir::{Body, Data, DataId, ExprId, FuncId, Literal, MemoryId, Module, Op, Type};

use super::MAX_SEGMENTS;
use super::spans::{Span, cheapest_spans, push_nonzero_runs};

/// About what a piece costs: its header, and a `memory.init`, a `memory.fill` and a `data.drop`.
const PIECE_BYTES: u64 = 32;

/// An instruction that names a data segment.
#[derive(Clone, Copy)]
pub(super) struct Mention {
    pub(super) data: DataId,
    pub(super) func: FuncId,
    pub(super) expr: ExprId,
}

pub(super) fn split(module: &mut Module, mentions: &[Mention], margin: u64) -> bool {
    let mut mentions = mentions.to_vec();
    mentions.sort_by_key(|mention| mention.data);
    let of_each_segment = mentions.chunk_by(|a, b| a.data == b.data);
    of_each_segment.filter_map(|mentions| split_segment(module, mentions, margin)).count() > 0
}

fn split_segment(module: &mut Module, mentions: &[Mention], margin: u64) -> Option<()> {
    let is_drop = |mention: &Mention| {
        module.funcs[mention.func]
            .body
            .as_ref()
            .is_some_and(|body| matches!(body[mention.expr].op, Op::DataDrop(_)))
    };
    let (drops, copies): (Vec<Mention>, Vec<Mention>) = mentions.iter().copied().partition(is_drop);
    let [copy] = copies[..] else { return None };
    let (memory, whole) = destination(module, copy)?;

    let mut runs = Vec::new();
    push_nonzero_runs(&mut runs, whole.start, &module.data[copy.data].bytes);
    let piece_cost = PIECE_BYTES + margin + 4 * drops.len() as u64;
    let mut spans =
        cheapest_spans(&runs, |_| piece_cost, (MAX_SEGMENTS + 1).saturating_sub(module.data.len()))?;
    if spans.is_empty() {
        spans.push(Span { start: whole.start, end: whole.start + 1 });
    }
    if spans.iter().map(|span| span.len() + piece_cost).sum::<u64>() >= whole.len() {
        return None;
    }

    let bytes = std::mem::take(&mut module.data[copy.data].bytes);
    let piece = |span: &Span| bytes[span.relative_to(whole.start)].to_vec();
    module.data[copy.data].bytes = piece(&spans[0]);
    let added = spans[1..].iter().map(|span| module.data.add(Data::new(None, piece(span))));
    let pieces: Vec<DataId> = std::iter::once(copy.data).chain(added).collect();

    let index_type = module.memories[memory].limits.index_type();
    let body = module.funcs[copy.func].body.as_mut()?;
    let bulk = |body: &mut Body, op: Op, span: Span, length_type: Type| {
        let operands = [(index_type, span.start), (Type::I32, 0), (length_type, span.len())]
            .map(|(ty, value)| body.literal(Literal::integer(ty, value as i64)));
        body.add(op, Type::VOID, &operands)
    };
    let mut statements: Vec<ExprId> = (pieces.iter().zip(&spans))
        .map(|(&piece, &span)| bulk(body, Op::MemoryInit(piece, memory), span, Type::I32))
        .collect();
    let gap_starts = std::iter::once(whole.start).chain(spans.iter().map(|span| span.end));
    let gap_ends = spans.iter().map(|span| span.start).chain([whole.end]);
    for (start, end) in gap_starts.zip(gap_ends).filter(|(start, end)| start < end) {
        statements.push(bulk(body, Op::MemoryFill(memory), Span { start, end }, index_type));
    }
    body.set_block(copy.expr, &statements);
    for drop in drops {
        let body = module.funcs[drop.func].body.as_mut()?;
        let statements: Vec<ExprId> =
            pieces.iter().map(|&piece| body.add(Op::DataDrop(piece), Type::VOID, &[])).collect();
        body.set_block(drop.expr, &statements);
    }
    Some(())
}

/// Where `copy` puts the whole of its passive segment, if that is known and in bounds.
fn destination(module: &Module, copy: Mention) -> Option<(MemoryId, Span)> {
    let (body, data) = (module.funcs[copy.func].body.as_ref()?, &module.data[copy.data]);
    let Op::MemoryInit(_, memory) = body[copy.expr].op else { return None };
    let operand = |index: usize| body.as_literal(body.operand(copy.expr, index))?.unsigned();
    let (start, len) = (operand(0)?, operand(2)?);
    let end = start.checked_add(len).filter(|&end| u128::from(end) <= module.memories[memory].min_bytes())?;
    let is_whole = data.active.is_none() && operand(1)? == 0 && len == data.bytes.len() as u64;
    is_whole.then_some((memory, Span { start, end }))
}
