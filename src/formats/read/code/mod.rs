//! Validated stack code to a tree.
//!
//! `instruction` reads one instruction, `stack` turns values into operands, and `control` builds
//! blocks and branches. Unreachable code is skipped.

mod control;
mod instruction;
mod locals;
mod stack;

use wasm_hone_ir::{Body, ExprId, Features, FuncId, LabelId, Module, Op, Origin, Type};
use wasmparser::BinaryReader;

use super::names::InnerNames;
use super::types::TypeIds;
use crate::Error;
use control::Frame;
use instruction::Instruction;
use locals::DeclaredLocals;
use stack::Value;

/// Buffers that one thread reuses from body to body.
#[derive(Default)]
pub(super) struct Scratch {
    /// The statements and pending values of every open frame, in execution order.
    items: Vec<ExprId>,
    /// The operand stack.
    values: Vec<Value>,
    frames: Vec<Frame>,
    /// The label of each block, loop, `if` and `try`, in the order that the name section counts.
    labels: Vec<Option<LabelId>>,
}

struct Decoder<'a> {
    module: &'a Module,
    type_ids: &'a TypeIds,
    reader: BinaryReader<'a>,
    body: Body,
    locals: DeclaredLocals,
    scratch: &'a mut Scratch,
    /// While code is unreachable: how many constructs have opened since.
    dead_depth: Option<u32>,
    origin: Origin,
    /// Features whose use the tree does not show.
    features: Features,
}

/// Decodes a function body, and tells which features it used that the tree does not show.
pub(super) fn decode_body(
    module: &Module,
    type_ids: &TypeIds,
    func: FuncId,
    reader: BinaryReader<'_>,
    track_origins: bool,
    names: &InnerNames<'_>,
    scratch: &mut Scratch,
) -> Result<(Body, Features), Error> {
    let body = Body::with_capacity(&module.signature(func).params, reader.bytes_remaining() / 2 + 2);
    let mut decoder = Decoder::new(module, type_ids, reader, body, scratch);
    if track_origins {
        decoder.body.track_origins();
    }
    decoder.declare_locals()?;
    decoder.open_function(module.types.result(module.funcs[func].ty));
    while !decoder.scratch.frames.is_empty() {
        decoder.step()?;
    }

    let Decoder { mut body, locals, features, scratch, .. } = decoder;
    for &(index, name) in names.locals.get(&func).into_iter().flatten() {
        if let Some(local) = locals.get(index as usize) {
            body.names_mut().locals.insert(local, name.into());
        }
    }
    for &(index, name) in names.labels.get(&func).into_iter().flatten() {
        if let Some(&Some(label)) = scratch.labels.get(index as usize) {
            body.names_mut().labels.insert(label, name.into());
        }
    }
    body.compact();
    Ok((body, features))
}

/// Decodes a constant expression.
pub(super) fn decode_constant(
    module: &Module,
    type_ids: &TypeIds,
    reader: BinaryReader<'_>,
    scratch: &mut Scratch,
) -> Result<Body, Error> {
    let body = Body::with_capacity(&[], reader.bytes_remaining() / 3 + 1);
    let mut decoder = Decoder::new(module, type_ids, reader, body, scratch);
    while let Instruction::Plain(op) = decoder.instruction()? {
        decoder.plain(op);
    }
    let root = decoder.pop();
    decoder.body.set_root(root);
    Ok(decoder.body)
}

impl<'a> Decoder<'a> {
    fn new(
        module: &'a Module,
        type_ids: &'a TypeIds,
        reader: BinaryReader<'a>,
        body: Body,
        scratch: &'a mut Scratch,
    ) -> Self {
        scratch.items.clear();
        scratch.values.clear();
        scratch.frames.clear();
        scratch.labels.clear();
        let (locals, origin, features) = Default::default();
        Self { module, type_ids, reader, body, locals, scratch, dead_depth: None, origin, features }
    }

    #[inline]
    fn step(&mut self) -> Result<(), Error> {
        self.origin = Origin::at(self.reader.original_position() as u32);
        let instruction = self.instruction()?;
        match (&mut self.dead_depth, instruction) {
            (None, Instruction::Plain(op)) => self.plain(op),
            (None, Instruction::TypedSelect(ty)) => self.select(Some(ty)),
            (None, Instruction::Open(op, params, result)) => self.open(op, params, result),
            (None | Some(0), Instruction::Else) => self.start_else(),
            (None | Some(0), Instruction::Catch(tag)) => self.start_catch(tag),
            (None | Some(0), Instruction::End) => self.close(None),
            (None | Some(0), Instruction::Delegate(depth)) => self.close(Some(depth)),
            (Some(depth), Instruction::Open(..)) => {
                *depth += 1;
                self.scratch.labels.push(None);
            }
            (Some(depth), Instruction::End | Instruction::Delegate(_)) => *depth -= 1,
            (Some(_), _) => {}
        }
        Ok(())
    }

    /// Adds a node that comes from the current instruction.
    #[inline]
    fn node(&mut self, op: Op, ty: Type, operands: &[ExprId]) -> ExprId {
        let id = self.body.add(op, ty, operands);
        self.body.set_origin(id, self.origin);
        id
    }

    /// Pops `count` operands for `op` and pushes its node.
    #[inline]
    fn apply(&mut self, op: Op, count: usize, ty: Type) {
        let id = match count {
            0 => self.node(op, ty, &[]),
            1 => {
                let only = self.pop();
                self.node(op, ty, &[only])
            }
            2 => {
                let (second, first) = (self.pop(), self.pop());
                self.node(op, ty, &[first, second])
            }
            _ => {
                let operands = self.pop_many(count);
                self.node(op, ty, &operands)
            }
        };
        self.push(id, ty);
    }

    #[inline]
    fn plain(&mut self, op: Op) {
        match op {
            Op::LocalGet(local) => self.apply(op, 0, self.body.local_type(local)),
            Op::LocalSet(_) | Op::Drop => self.apply(op, 1, Type::VOID),
            Op::LocalTee(local) => self.apply(op, 1, self.body.local_type(local)),
            Op::I32Const(_) => self.apply(op, 0, Type::I32),
            Op::I64Const(_) => self.apply(op, 0, Type::I64),
            Op::Num(num) => self.apply(op, num.params().len(), num.result()),
            Op::Access(access, _) => self.apply(op, access.params().len() + 1, access.result()),
            Op::Nop => {}
            Op::Select => self.select(None),
            Op::Br(_) | Op::BrIf(_) | Op::BrTable(_) | Op::Return => self.branch(op),
            Op::BrOnNull(_) | Op::BrOnNonNull(_) | Op::BrOnCast(..) | Op::BrOnCastFail(..) => {
                self.branch_on(op)
            }
            _ => {
                let signature = self.module.op_signature(&self.body, op, self.top_type());
                let signature = signature.expect("every other operator has a signature");
                self.apply(op, signature.params.len(), signature.result);
            }
        }
    }

    fn select(&mut self, declared: Option<Type>) {
        let operands = self.pop_many(3);
        let ty = declared.unwrap_or(self.body[operands[0]].ty);
        let id = self.node(Op::Select, ty, &operands);
        self.push(id, ty);
    }
}
