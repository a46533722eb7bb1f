//! The form in which a function runs: instructions over the numbered slots of a frame.

use wasm_hone_ir::{Access, FuncId, FuncType, GlobalId, LaneOp, MemoryId, Num, Op, TableId, TagId, TypeId};

/// A place in a frame: the parameters, then the locals, then intermediate values. A slot holds any
/// value as 128 bits, zero-extended.
pub(crate) type Slot = u32;

/// An index into [`Code::instrs`]; while compiling, a label that stands for one.
pub(crate) type Target = u32;

/// All ids are the store's. `args` is the first of the consecutive slots that hold the operands.
#[derive(Clone, Copy, Debug)]
#[repr(u8)]
pub(crate) enum Instr {
    Copy {
        to: Slot,
        from: Slot,
    },
    CopyMany {
        to: Slot,
        from: Slot,
        count: u32,
    },
    Const {
        to: Slot,
        bits: u64,
    },
    VectorConst {
        to: Slot,
        index: u32,
    },
    Scalar {
        op: Num,
        to: Slot,
        a: Slot,
        b: Slot,
    },
    ScalarConst {
        op: Num,
        to: Slot,
        a: Slot,
        b: u64,
    },
    Vector {
        op: Num,
        to: Slot,
        a: Slot,
        b: Slot,
        c: Slot,
    },
    Lane {
        op: LaneOp,
        lane: u8,
        to: Slot,
        a: Slot,
        b: Slot,
    },
    Shuffle {
        lanes: u32,
        to: Slot,
        a: Slot,
        b: Slot,
    },
    WideArithmetic {
        op: Num,
        to: Slot,
        args: Slot,
    },
    Select {
        to: Slot,
        a: Slot,
        b: Slot,
        condition: Slot,
    },
    GlobalGet {
        to: Slot,
        global: GlobalId,
    },
    GlobalSet {
        from: Slot,
        global: GlobalId,
    },
    Load {
        access: Access,
        to: Slot,
        address: Slot,
        memory: MemoryId,
        offset: u64,
    },
    Store {
        bytes: u8,
        from: Slot,
        address: Slot,
        memory: MemoryId,
        offset: u64,
    },
    /// An atomic access, or one to a lane.
    Access {
        access: Access,
        lane: u8,
        to: Slot,
        args: Slot,
        memory: MemoryId,
        offset: u64,
    },
    /// The bits of this float are about to be used as more than a number.
    WatchNan {
        is_64: bool,
        slot: Slot,
    },
    Jump {
        target: Target,
    },
    /// Jumps unless the slot is zero or null.
    JumpIf {
        slot: Slot,
        target: Target,
    },
    JumpUnless {
        slot: Slot,
        target: Target,
    },
    /// Skips as many instructions as the slot says, or `last` if that is fewer.
    Skip {
        slot: Slot,
        last: u32,
    },
    /// Burns the fuel for one turn of a loop.
    Turn,
    /// The callee's frame starts at `args`, and it leaves its results there.
    Call {
        is_tail: bool,
        func: FuncId,
        args: Slot,
    },
    CallIndirect {
        is_tail: bool,
        ty: TypeId,
        table: TableId,
        index: Slot,
        args: Slot,
    },
    CallRef {
        is_tail: bool,
        callee: Slot,
        args: Slot,
    },
    /// Runs a host function on the parameters, and puts its results in their place.
    Host {
        index: u32,
    },
    Return {
        from: Slot,
        count: u32,
    },
    Throw {
        tag: TagId,
        args: Slot,
    },
    ThrowRef {
        slot: Slot,
    },
    /// Any other operator. `to` is written even if there is no result.
    Other {
        op: Op,
        to: Slot,
        args: Slot,
    },
}

impl Instr {
    pub fn target_mut(&mut self) -> Option<&mut Target> {
        match self {
            Self::Jump { target } | Self::JumpIf { target, .. } | Self::JumpUnless { target, .. } => {
                Some(target)
            }
            _ => None,
        }
    }
}

/// A handler of either kind of `try`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Clause {
    /// None catches everything, and takes no payload.
    pub tag: Option<TagId>,
    pub payload: Slot,
    pub exception: Option<Slot>,
    pub target: Target,
}

/// The handlers of one `try`, and the region whose handlers are tried next.
#[derive(Debug)]
pub(crate) struct Region {
    pub clauses: Vec<Clause>,
    pub outer: Option<u32>,
}

#[derive(Debug, Default)]
pub(crate) struct Code {
    pub instrs: Vec<Instr>,
    pub vectors: Vec<u128>,
    pub regions: Vec<Region>,
    /// Each instruction at which the innermost region changes, in order, with the new region.
    pub region_changes: Vec<(Target, Option<u32>)>,
    pub params: usize,
    /// Parameters included.
    pub locals: usize,
    pub frame_size: usize,
    /// Which of the store's instances the function belongs to, unless it is the host's.
    pub instance: Option<usize>,
}

impl Code {
    /// A host function gets a frame like any other, so tail calls and exceptions need no special case.
    pub fn host(index: usize, ty: &FuncType) -> Self {
        let (params, results) = (ty.params.len(), ty.results.len());
        let instrs =
            vec![Instr::Host { index: index as u32 }, Instr::Return { from: 0, count: results as u32 }];
        Self { instrs, params, locals: params, frame_size: params.max(results), ..Self::default() }
    }

    /// The handler for an exception with `tag` that instruction `at` throws.
    pub fn handler(&self, at: usize, tag: TagId) -> Option<Clause> {
        let changes = self.region_changes.partition_point(|&(start, _)| start as usize <= at);
        let innermost = self.region_changes[..changes].last()?.1;
        std::iter::successors(innermost, |&region| self.regions[region as usize].outer)
            .flat_map(|region| &self.regions[region as usize].clauses)
            .find(|clause| clause.tag.is_none_or(|caught| caught == tag))
            .copied()
    }
}
