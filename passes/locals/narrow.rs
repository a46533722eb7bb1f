//! Makes an `i64` local an `i32` where that needs fewer conversions. Go keeps every value in 64 bits.
//!
//! ```wat
//! (local.set $wide (i64.extend_i32_u (call $f)))  (i32.wrap_i64 (local.get $wide))   ;; before
//! (local.set $narrow (call $f))                   (local.get $narrow)                ;; after
//! ```
//!
//! That is sound when every value written has zero high bits, or when no read looks at them. The
//! pass adds conversions at each write and read; the peephole rules then cancel them.

use wasm_hone_ir::{Body, ExprId, IdVec, LocalId, Num, Op, Type};

use crate::values::narrowing::{has_zero_high_half, narrowing_gain};
use crate::{FuncContext, Pass};

pub(super) const PASS: Pass = Pass::function("narrow-locals", "Makes i64 locals that hold 32 bits i32", run);

#[derive(Clone, Copy, Default)]
struct Tally {
    /// Whether some write may have high bits set.
    writes_high_bits: bool,
    /// The reads and tees, and those of them whose high bits are unused.
    reads: i32,
    low_reads: i32,
    /// The bytes saved at writes, and at reads that take an `i32` as well as an `i64`.
    gain: i32,
}

fn run(_: &FuncContext<'_>, body: &mut Body) -> bool {
    let is_candidate = |local: LocalId| body.local_type(local) == Type::I64 && !body.is_param(local);
    if !body.local_ids().any(is_candidate) {
        return false;
    }
    let tallies = tally(body);
    let is_narrowed: IdVec<LocalId, bool> = tallies
        .iter()
        .map(|(local, tally)| {
            let is_sound = !tally.writes_high_bits || tally.low_reads == tally.reads;
            // Each read gains an extension, which a read of the low bits cancels.
            is_candidate(local) && is_sound && tally.gain + 2 * tally.low_reads - tally.reads > 0
        })
        .collect();
    if !is_narrowed.values().contains(&true) {
        return false;
    }
    body.local_ids()
        .filter(|&local| is_narrowed[local])
        .for_each(|local| body.set_local_type(local, Type::I32));
    for id in body.post_order(body.root()) {
        if body[id].op.local().is_some_and(|local| is_narrowed[local]) {
            convert(body, id);
        }
    }
    true
}

fn tally(body: &Body) -> IdVec<LocalId, Tally> {
    let mut tallies = IdVec::filled(Tally::default(), body.locals().len());
    let read = |id: ExprId| body[id].op.local().filter(|_| body[id].ty == Type::I64);
    body.for_each(|id, expr| {
        read(id).into_iter().for_each(|local| tallies[local].reads += 1);
        match (expr.op, body.operands(id)) {
            (Op::LocalSet(local) | Op::LocalTee(local), &[value]) if body[value].ty == Type::I64 => {
                let tally = &mut tallies[local];
                tally.writes_high_bits |= !has_zero_high_half(body, value);
                tally.gain += narrowing_gain(body, value);
                // A binder's value cannot be wrapped, so the local must stay as it is.
                if body[value].op == Op::Incoming {
                    tally.reads += 1;
                }
            }
            (Op::Num(Num::I32WrapI64), &[value]) => {
                read(value).into_iter().for_each(|local| tallies[local].low_reads += 1)
            }
            (Op::Num(Num::I64Eqz), &[value]) => {
                read(value).into_iter().for_each(|local| tallies[local].gain += 1)
            }
            (Op::Access(access, _), &[_, value])
                if access.bytes() <= 4 && access.kind() == wasm_hone_ir::AccessKind::Store =>
            {
                read(value).into_iter().for_each(|local| tallies[local].gain += 1);
            }
            _ => {}
        }
    });
    tallies
}

fn convert(body: &mut Body, id: ExprId) {
    if let [value] = *body.operands(id) {
        let low = body.num(Num::I32WrapI64, &[value]);
        body.set_operands(id, &[low]);
    }
    if body[id].ty == Type::I64 {
        let narrow = body.detach(id);
        body[narrow].ty = Type::I32;
        body.set(id, Op::Num(Num::I64ExtendI32U), Type::I64, &[narrow]);
    }
}
