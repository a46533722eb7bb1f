//! Instructions to bytes, as the operator table describes them.

use smallvec::SmallVec;
use wasm_hone_ir::{Body, ExprId, Handler, Id, Immediate, MemArg, Module, Op, Opcode};

use super::super::indices::Indices;
use super::super::sink::{Gap, Sink};
use super::linear::{Construct, Instr, Linear, Step};
use super::locals::Locals;
use super::{EncodedBody, Trace};

pub(super) const END: u8 = 0x0b;
const ELSE: u8 = 0x05;
const TYPED_SELECT: u8 = 0x1c;

pub(super) struct Encoder<'a> {
    module: &'a Module,
    indices: &'a Indices,
    body: &'a Body,
    sink: &'a mut Sink,
    facts: &'a mut EncodedBody,
}

impl<'a> Encoder<'a> {
    pub(super) fn new(
        module: &'a Module,
        indices: &'a Indices,
        body: &'a Body,
        sink: &'a mut Sink,
        facts: &'a mut EncodedBody,
    ) -> Self {
        Self { module, indices, body, sink, facts }
    }

    pub(super) fn function(&mut self, linear: &Linear, locals: &Locals) {
        // How many constructs are around each open one, and around the current instruction.
        let mut levels = vec![0; linear.constructs.len()];
        let mut level: u32 = 0;
        let tracks_origins = self.body.tracks_origins();
        for instr in &linear.instrs {
            if tracks_origins {
                self.trace(linear, instr);
            }
            let depths = |levels: &[u32], level: u32| -> SmallVec<[u32; 4]> {
                linear.targets(instr).iter().map(|&target| level - levels[target as usize]).collect()
            };
            match instr.step {
                Step::Op(op @ (Op::LocalGet(local) | Op::LocalSet(local) | Op::LocalTee(local))) => {
                    self.local(op, locals.index(local));
                    if locals.is_relaxed(local) && instr.pushes > 0 {
                        self.opcode_of(Op::RefAsNonNull);
                    }
                }
                Step::Op(op @ (Op::StringGetCodeUnit | Op::StringSlice)) => {
                    self.view_string(locals.scratch().take(instr.pops as usize - 1));
                    self.opcode_of(op);
                }
                Step::Op(op) if linear.targets(instr).is_empty() => self.operator(instr.expr, op, &[]),
                Step::Op(op) => self.operator(instr.expr, op, &depths(&levels, level)),
                Step::Open(id) => {
                    let construct = &linear.constructs[id as usize];
                    self.open(construct, &depths(&levels, level));
                    level += 1;
                    levels[id as usize] = level;
                }
                Step::Else => self.sink.byte(ELSE),
                Step::Catch => self.operator(instr.expr, self.body[instr.expr].op, &[]),
                Step::Close(id) => {
                    level = level.saturating_sub(1);
                    match linear.constructs[id as usize].op {
                        op @ Op::TryDelegate(_) => self.operator(instr.expr, op, &depths(&levels, level)),
                        _ => self.sink.byte(END),
                    }
                }
                Step::Removed => {}
            }
        }
    }

    #[cold]
    fn trace(&mut self, linear: &Linear, instr: &Instr) {
        let is_conditional = match instr.step {
            Step::Op(op) => matches!(op, Op::BrIf(_)),
            Step::Open(id) => linear.constructs[id as usize].op == Op::If,
            Step::Catch => false,
            Step::Else | Step::Close(_) | Step::Removed => return,
        };
        self.facts.traces.push(Trace {
            start: self.sink.mark(),
            origin: self.body.origin(instr.expr),
            is_conditional,
        });
    }

    #[inline]
    fn opcode(&mut self, opcode: Opcode) {
        match opcode.prefix() {
            None => self.sink.byte(opcode.code() as u8),
            Some(prefix) => {
                self.sink.byte(prefix);
                self.sink.index(opcode.code().into());
            }
        }
    }

    #[inline]
    fn opcode_of(&mut self, op: Op) {
        self.opcode(op.opcode().expect("operators that exist only in the IR have been lowered"));
    }

    /// Makes a view of the string under as many positions as there are `scratch` locals. Doing that
    /// before the positions are evaluated would let a null trap too early.
    fn view_string(&mut self, scratch: impl DoubleEndedIterator<Item = u32> + Clone) {
        scratch.clone().rev().for_each(|index| self.local(Op::LocalSet(Id::new(0)), index));
        self.opcode(crate::strings::AS_WTF16);
        scratch.for_each(|index| self.local(Op::LocalGet(Id::new(0)), index));
    }

    #[inline]
    fn local(&mut self, op: Op, index: u32) {
        self.opcode_of(op);
        self.sink.index(index);
    }

    fn open(&mut self, &Construct { op, ty, signature, .. }: &Construct, depths: &[u32]) {
        self.opcode_of(if let Op::TryDelegate(label) = op { Op::Try(label) } else { op });
        match signature {
            Some(id) => self.sink.gap(Gap::Heap(id)),
            None => self.sink.block_type(self.module, ty),
        }
        if let Op::TryTable(list) = op {
            self.handlers(self.body.handlers(list), depths);
        }
    }

    /// Writes `op`, whose labels are at `depths`.
    #[inline]
    pub(super) fn operator(&mut self, id: ExprId, op: Op, depths: &[u32]) {
        let module = self.module;
        match op {
            Op::Select if self.body[id].ty.is_ref() => {
                self.sink.raw(&[TYPED_SELECT, 1]);
                self.sink.value_type(module, self.body[id].ty);
            }
            Op::RefTest(ty) | Op::RefCast(ty) => {
                let non_null = op.opcode().map_or(0, Opcode::code);
                self.opcode(Opcode::prefixed(0xfb, non_null + u16::from(ty.is_nullable())));
                self.sink.heap_type(module, ty);
            }
            Op::BrOnCast(_, target) | Op::BrOnCastFail(_, target) => {
                let source = module.cast_source_type(self.body[self.body.operand(id, 0)].ty, target);
                self.opcode_of(op);
                self.sink.byte(u8::from(source.is_nullable()) | u8::from(target.is_nullable()) << 1);
                self.sink.index(depths[0]);
                self.sink.heap_type(module, source);
                self.sink.heap_type(module, target);
            }
            _ => {
                self.opcode_of(op);
                op.for_each_immediate(|immediate| self.immediate(immediate, depths));
                match op {
                    Op::AtomicFence => self.sink.byte(0),
                    Op::RefFunc(func) => self.facts.referenced_funcs.push(func),
                    _ => {}
                }
            }
        }
    }

    #[inline]
    fn immediate(&mut self, immediate: Immediate<'_>, depths: &[u32]) {
        let (indices, sink) = (self.indices, &mut *self.sink);
        match immediate {
            Immediate::MemArg(access, arg) => {
                self.mem_arg(*arg);
                if access.has_lane() {
                    self.sink.byte(arg.lane());
                }
            }
            Immediate::I32(value) => sink.put(value),
            Immediate::I64(value) => sink.put(&value.get()),
            Immediate::F32(value) => sink.raw(&value.0.to_le_bytes()),
            Immediate::F64(value) => sink.raw(&{ value.0 }.to_le_bytes()),
            Immediate::Wide(wide) => sink.raw(&self.body.wide(*wide).to_le_bytes()),
            Immediate::Label(_) => sink.index(depths[0]),
            Immediate::Targets(_) => {
                sink.put(&(depths.len() - 1));
                depths.iter().for_each(|&depth| sink.index(depth));
            }
            Immediate::Handlers(list) => self.handlers(self.body.handlers(*list), depths),
            Immediate::Func(id) => sink.index(indices.funcs.index(*id)),
            Immediate::Global(id) => sink.index(indices.globals.index(*id)),
            Immediate::Table(id) => sink.index(indices.tables.index(*id)),
            Immediate::Memory(id) => sink.index(indices.memories.index(*id)),
            Immediate::Tag(id) => sink.index(indices.tags.index(*id)),
            Immediate::Elem(id) => sink.index(indices.elems.index(*id)),
            Immediate::Data(id) => {
                self.facts.names_data = true;
                sink.index(indices.data.index(*id));
            }
            Immediate::String(id) => sink.index(indices.strings.index(*id)),
            Immediate::Defined(id) => sink.gap(Gap::Index(*id)),
            Immediate::Ref(ty) => sink.heap_type(self.module, *ty),
            Immediate::Count(count) => sink.index(*count),
            Immediate::Lane(lane) => sink.byte(*lane),
            other => unreachable!("{other:?} is written by the caller"),
        }
    }

    #[inline]
    fn mem_arg(&mut self, arg: MemArg) {
        const HAS_MEMORY: u8 = 1 << 6;
        match self.indices.memories.index(arg.memory()) {
            0 => self.sink.byte(arg.align_log2()),
            memory => {
                self.sink.byte(arg.align_log2() | HAS_MEMORY);
                self.sink.index(memory);
            }
        }
        match u32::try_from(arg.offset()) {
            Ok(offset) => self.sink.index(offset),
            Err(_) => self.sink.put(&arg.offset()),
        }
    }

    fn handlers(&mut self, handlers: &[Handler], depths: &[u32]) {
        let mut depths = depths.iter();
        self.sink.put(&handlers.len());
        for &handler in handlers {
            self.sink.byte(match handler {
                Handler::Catch { tag, with_ref, .. } => u8::from(tag.is_none()) << 1 | u8::from(with_ref),
                _ => handler.label().is_none().into(),
            });
            handler.tag().into_iter().for_each(|tag| self.sink.index(self.indices.tags.index(tag)));
            handler.label().and_then(|_| depths.next()).into_iter().for_each(|&depth| self.sink.index(depth));
        }
    }
}
