//! All code of a module as one string of tokens, in the order of the binary format.

use indexmap::IndexSet;
use rayon::prelude::*;
use rustc_hash::FxBuildHasher;
use wasm_hone_ir::{Body, ExprId, FuncId, Id, IdVec, Immediate, LabelId, LocalId, Module, Op, Type, deeper};

use super::kinds::{Kind, Prices, Role};
use super::liveness::{LocalSet, Place, live_before, tracked_bit};
use crate::sharing::hot_loops::in_hot_loops;

/// The longest window, in tokens. A distance within it fits the low byte of a [`Symbol`].
pub(super) const MAX_WINDOW: usize = 128;

/// How many functions share one table of kinds while they are read in parallel.
const BATCH: usize = 64;

type Kinds = IndexSet<Kind, FxBuildHasher>;

/// A token's kind, and for a local, the distance back to that local's last token. Two windows are
/// the same code with other locals just if these agree, counting distances that leave the window
/// as zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Symbol(u32);

impl Symbol {
    pub(super) const BARRIER: Self = Self(0);

    fn new(kind: usize, distance: usize) -> Self {
        if kind >= 1 << 24 { Self::BARRIER } else { Self((kind << 8 | distance) as u32) }
    }

    fn kind(self) -> usize {
        (self.0 >> 8) as usize
    }

    pub(super) fn distance(self) -> usize {
        (self.0 & 0xff) as usize
    }

    /// This as it counts `offset` tokens into a window.
    pub(super) fn at_offset(self, offset: usize) -> Self {
        if self.distance() > offset { Self::new(self.kind(), 0) } else { self }
    }
}

/// Where a token came from.
#[derive(Clone, Copy)]
pub(super) struct Token {
    pub(super) node: ExprId,
    /// The local that it names, as its bit in a [`LocalSet`].
    pub(super) bit: u8,
    /// Whether a window may start here: not in a hot loop, nor at a block that its parent needs.
    pub(super) may_start: bool,
}

/// The tokens of all functions. Each function ends in a barrier.
pub(super) struct Text {
    pub(super) symbols: Vec<Symbol>,
    pub(super) tokens: Vec<Token>,
    live: Vec<LocalSet>,
    kinds: Kinds,
    /// Each function with the position of its first token.
    funcs: Vec<(usize, FuncId)>,
    pub(super) prices: Prices,
}

fn barrier() -> Kind {
    Kind::new(Role::Barrier, Op::Nop, Type::VOID, 0)
}

impl Text {
    pub(super) fn new(module: &Module) -> Self {
        let prices = Prices::new(module);
        let bodies: Vec<(FuncId, &Body)> = module.bodies().collect();
        let read = |batch: &[(FuncId, &Body)]| {
            let mut kinds = Kinds::from_iter([barrier()]);
            let funcs: Vec<_> =
                batch.iter().map(|&(func, body)| (func, read(body, &prices, &mut kinds))).collect();
            (kinds, funcs)
        };
        let batches: Vec<_> = bodies.par_chunks(BATCH).map(read).collect();
        let len = batches.iter().flat_map(|(_, funcs)| funcs).map(|(_, part)| part.symbols.len()).sum();
        let (symbols, tokens, live) =
            (Vec::with_capacity(len), Vec::with_capacity(len), Vec::with_capacity(len));
        let mut text =
            Self { symbols, tokens, live, kinds: Kinds::from_iter([barrier()]), funcs: Vec::new(), prices };
        for (kinds, funcs) in batches {
            let ids: Vec<usize> = kinds.into_iter().map(|kind| text.kinds.insert_full(kind).0).collect();
            for (func, part) in funcs {
                text.funcs.push((text.symbols.len(), func));
                text.symbols.extend(
                    part.symbols.iter().map(|symbol| Symbol::new(ids[symbol.kind()], symbol.distance())),
                );
                text.tokens.extend(part.tokens);
                text.live.extend(part.live);
            }
        }
        text
    }

    pub(super) fn kind(&self, symbol: Symbol) -> &Kind {
        &self.kinds[symbol.kind()]
    }

    /// Whether the local of the token at `access` may be read, from `position` on, before it is set.
    pub(super) fn is_live(&self, access: usize, position: usize) -> bool {
        LocalSet::from(1u8)
            .checked_shl(self.tokens[access].bit.into())
            .is_none_or(|bit| self.live[position] & bit != 0)
    }

    pub(super) fn func_at(&self, position: usize) -> FuncId {
        self.funcs[self.funcs.partition_point(|&(start, _)| start <= position) - 1].1
    }
}

/// The tokens of one function.
struct Part {
    symbols: Vec<Symbol>,
    tokens: Vec<Token>,
    live: Vec<LocalSet>,
}

fn read(body: &Body, prices: &Prices, kinds: &mut Kinds) -> Part {
    let mut reader = Reader {
        body,
        prices,
        kinds,
        label_uses: body.label_uses(),
        label_depths: IdVec::filled(0, body.label_bound()),
        last_access: IdVec::filled(None, body.locals().len()),
        depth: 0,
        handlers: 0,
        symbols: Vec::new(),
        places: Vec::new(),
    };
    reader.visit(body.root(), false);
    let Reader { mut symbols, places, .. } = reader;
    let live = live_before(body, &places);
    let mut is_fixed = in_hot_loops(body);
    body.for_each(|id, expr| {
        if expr.op.is_structured() && !expr.op.is_sequence() {
            let parts = &body.operands(id)[usize::from(expr.op == Op::If)..];
            parts.iter().for_each(|part| is_fixed[part.index()] = true);
        }
    });
    let token = |(symbol, place): (&mut Symbol, &Place)| {
        let local = body[place.node].op.local();
        let bit = local.map_or(0, tracked_bit);
        // Passing a local on reads it, which traps if it cannot be null and has not been set.
        let may_be_unset = |local: LocalId| {
            let is_live_at_entry = u32::from(bit) >= LocalSet::BITS || live[0] >> bit & 1 != 0;
            body.local_type(local).is_non_null() && !body.is_param(local) && is_live_at_entry
        };
        if place.node == body.root() || local.is_some_and(may_be_unset) {
            *symbol = Symbol::BARRIER;
        }
        Token { node: place.node, bit, may_start: !is_fixed[place.node.index()] }
    };
    let tokens = symbols.iter_mut().zip(&places).map(token).collect();
    Part { symbols, tokens, live }
}

struct Reader<'a> {
    body: &'a Body,
    prices: &'a Prices,
    kinds: &'a mut Kinds,
    label_uses: IdVec<LabelId, u32>,
    label_depths: IdVec<LabelId, u32>,
    last_access: IdVec<LocalId, Option<usize>>,
    /// How many constructs are open.
    depth: u32,
    /// How many of them catch exceptions.
    handlers: u32,
    symbols: Vec<Symbol>,
    places: Vec<Place>,
}

impl Reader<'_> {
    fn push(&mut self, node: ExprId, role: Role, is_arm: bool, kind: Kind) {
        let position = self.symbols.len();
        let last = self.body[node].op.local().and_then(|local| self.last_access[local].replace(position));
        let distance =
            last.map(|last| position - last).filter(|&distance| distance < MAX_WINDOW).unwrap_or(0);
        let is_barrier =
            kind.role == Role::Barrier || kind.ty.is_tuple() || kind.pops.iter().any(|ty| ty.is_tuple());
        self.symbols.push(if is_barrier {
            Symbol::BARRIER
        } else {
            Symbol::new(self.kinds.insert_full(kind).0, distance)
        });
        self.places.push(Place { node, role, is_arm, is_guarded: self.handlers > 0 });
    }

    /// `is_arm` says that `id` is one of several ways through its parent.
    fn visit(&mut self, id: ExprId, is_arm: bool) {
        if self.body[id].op.is_structured() {
            return deeper(|| self.construct(id, is_arm));
        }
        let operands = self.body.operands(id);
        if !operands.is_empty() {
            deeper(|| operands.iter().for_each(|&operand| self.visit(operand, false)));
        }
        self.push(id, Role::Plain(0), false, self.plain_kind(id));
    }

    fn construct(&mut self, id: ExprId, is_arm: bool) {
        let body = self.body;
        let (op, ty, mut operands) = (body[id].op, body[id].ty, body.operands(id));
        let mut open = match op {
            Op::Block(label) => {
                let is_written = self.label_uses[label] > 0 && !is_arm;
                Kind::new(Role::Open, Op::Block(LabelId::default()), ty, if is_written { 3 } else { 0 })
            }
            Op::Loop(_) => Kind::new(Role::Open, Op::Loop(LabelId::default()), ty, 3),
            Op::If => {
                Kind::new(Role::Open, op, ty, if body.operands(operands[2]).is_empty() { 3 } else { 4 })
            }
            _ => barrier(),
        };
        let close = if open.role == Role::Open { Kind::new(Role::Close, Op::Nop, ty, 0) } else { barrier() };
        if op == Op::If {
            self.visit(operands[0], false);
            open.pops.push(Type::I32);
            operands = &operands[1..];
        }
        self.push(id, Role::Open, is_arm, open);
        let catches = u32::from(matches!(op, Op::Try(_) | Op::TryTable(_) | Op::TryDelegate(_)));
        (self.depth, self.handlers) = (self.depth + 1, self.handlers + catches);
        op.defined_label().into_iter().for_each(|label| self.label_depths[label] = self.depth);
        operands.iter().for_each(|&operand| self.visit(operand, matches!(op, Op::If | Op::Try(_))));
        (self.depth, self.handlers) = (self.depth - 1, self.handlers - catches);
        self.push(id, Role::Close, is_arm, close);
    }

    fn plain_kind(&self, id: ExprId) -> Kind {
        let body = self.body;
        let (mut op, ty) = (body[id].op, body[id].ty);
        let is_binder = body.operands(id).first().is_some_and(|&value| body[value].op == Op::Incoming);
        // A handler in this function would not see what an outlined function had written.
        let is_guarded_write = self.handlers > 0 && matches!(op, Op::LocalSet(_) | Op::LocalTee(_));
        if is_binder
            || is_guarded_write
            || op.is_tail_call()
            || matches!(op, Op::Return | Op::Incoming | Op::Unpack)
        {
            return barrier();
        }
        let mut kind =
            Kind::new(Role::Plain((ty == Type::NEVER).into()), op, ty, self.prices.bytes(body, id));
        kind.pops = body.operands(id).iter().map(|&operand| body[operand].ty).collect();
        op.for_each_immediate_mut(|immediate| match immediate {
            Immediate::Label(label) => {
                let constructs = self.depth + 1 - self.label_depths[std::mem::take(label)];
                kind.role = u8::try_from(constructs).map_or(Role::Barrier, Role::Plain);
            }
            Immediate::Local(local) => kind.local_type = body.local_type(std::mem::take(local)),
            Immediate::Wide(wide) => {
                let bits = body.wide(std::mem::take(wide));
                kind.wide = [bits as u64, (bits >> 64) as u64];
            }
            Immediate::Targets(_) | Immediate::Handlers(_) => kind.role = Role::Barrier,
            _ => {}
        });
        Kind { op, ..kind }
    }
}
