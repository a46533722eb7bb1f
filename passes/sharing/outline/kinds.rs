//! What a token is, apart from where it stands and which local it names.

use smallvec::SmallVec;
use wasm_hone_ir::{Body, ExprId, FuncId, IdVec, Immediate, Module, Op, Type};

use crate::analysis::size::{literal_bytes, unsigned_bytes};
use crate::items::FuncUses;

/// A token's part in the nesting of code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Role {
    /// No window holds it.
    Barrier,
    /// The start of a block, a loop or an `if`.
    Open,
    /// The end of one.
    Close,
    /// It may stand in a window only inside this many of the window's own constructs, because it
    /// branches to the outermost of them or never completes.
    Plain(u8),
}

/// Tokens of one kind are the same instruction, up to the choice of a local.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Kind {
    pub(super) role: Role,
    /// The operator, without its label or local.
    pub(super) op: Op,
    pub(super) ty: Type,
    /// The types of the values that it takes from the stack.
    pub(super) pops: SmallVec<[Type; 4]>,
    /// The type of the local that it names, if any.
    pub(super) local_type: Type,
    /// The contents of a vector immediate.
    pub(super) wide: [u64; 2],
    pub(super) bytes: u8,
}

impl Kind {
    pub(super) fn new(role: Role, op: Op, ty: Type, bytes: u8) -> Self {
        Self { role, op, ty, pops: SmallVec::new(), local_type: Type::VOID, wide: [0; 2], bytes }
    }

    pub(super) fn pushes(&self) -> bool {
        self.role != Role::Open && self.ty.has_value()
    }
}

/// Estimates of encoded sizes, for when functions have been ordered by use.
pub(super) struct Prices {
    uses: IdVec<FuncId, FuncUses>,
    /// A function with more uses than this gets a one-byte index.
    pub(super) hot_uses: u32,
}

impl Prices {
    pub(super) fn new(module: &Module) -> Self {
        let uses = FuncUses::count(module);
        let mut counts: Vec<u32> = module.bodies().map(|(func, _)| uses[func].total()).collect();
        counts.sort_unstable_by(|a, b| b.cmp(a));
        let short_indices = 128usize.saturating_sub(module.funcs.len() - counts.len());
        // Half of those places are expected to go to the new functions of this round.
        let hot_uses =
            if short_indices == 0 { u32::MAX } else { counts.get(short_indices / 2).copied().unwrap_or(0) };
        Self { uses, hot_uses }
    }

    /// The bytes of the instruction at `id`, which is not a block, a loop or an `if`.
    pub(super) fn bytes(&self, body: &Body, id: ExprId) -> u8 {
        let op = body[id].op;
        if let Some(value) = body.as_literal(id) {
            return literal_bytes(value) as u8;
        }
        let opcode = op.opcode().filter(|_| op != Op::Nop);
        let mut bytes =
            opcode.map_or(0, |code| code.prefix().map_or(1, |_| 1 + unsigned_bytes(code.code().into())));
        op.for_each_immediate(|immediate| {
            bytes += match immediate {
                Immediate::Func(func) if self.uses[*func].total() <= self.hot_uses => 2,
                Immediate::MemArg(access, arg) => {
                    1 + unsigned_bytes(arg.offset()) + u32::from(access.has_lane())
                }
                Immediate::Wide(_) => 16,
                _ => 1,
            }
        });
        bytes as u8
    }
}
