//! Runs compiled code. This file has calls, returns and exceptions; frames live on the heap.

mod access;
mod aggregates;
mod bulk;
mod host;
mod straight;
mod strings;

use std::rc::Rc;

pub use host::{Caller, Event, Latitude};
pub(crate) use host::{HostFunc, Tracer};
use wasm_hone_ir::{FuncId, HeapType, TableId, TagId, TypeId, deeper};

use crate::compile::{Code, Instr, Slot};
use crate::store::Object;
use crate::{Bound, Error, FuncAddr, ObjectAddr, Ref, Store, Trap, Value};

/// The most slots that all frames together may have: 256 MiB.
const MOST_SLOTS: usize = 1 << 24;

struct Frame {
    code: Rc<Code>,
    /// None for a constant expression.
    func: Option<FuncId>,
    /// The next instruction.
    pc: usize,
    /// Where slot 0 is in the stack.
    base: usize,
}

#[derive(Default)]
pub(crate) struct Stack {
    slots: Vec<u128>,
    /// Every frame but the running one.
    frames: Vec<Frame>,
    /// The end of the frame that last allocated or called the host.
    top: usize,
    /// How many runs are under way, each but the first begun by a host function.
    runs: usize,
}

impl Stack {
    pub fn live(&self) -> &[u128] {
        &self.slots[..self.top]
    }

    /// The parameters and locals of the function that called the running host function.
    pub fn caller_locals(&self) -> &[u128] {
        self.frames.last().map_or(&[], |frame| &self.slots[frame.base..][..frame.code.locals])
    }

    #[inline]
    fn extend_to(&mut self, end: usize) -> Result<(), Bound> {
        if end > self.slots.len() {
            if end > MOST_SLOTS {
                return Err(Bound::CallDepth);
            }
            self.slots.resize(end, 0);
        }
        Ok(())
    }

    fn write(&mut self, start: usize, values: &[Value]) {
        self.slots[start..].iter_mut().zip(values).for_each(|(slot, value)| *slot = value.bits());
    }
}

impl Store {
    /// Calls `func`. After an error the store is as the code left it, and can still be used.
    pub fn call(&mut self, func: FuncAddr, args: &[Value]) -> Result<Vec<Value>, Error> {
        self.check("arguments", args, &self.signature(func).params)?;
        let base = self.stack.top;
        self.stack.extend_to(base + args.len())?;
        self.stack.write(base, args);
        let frame = self.enter(func.0, base)?;
        self.run(frame)?;
        Ok(self.reveal_all(&self.signature(func).results, &self.stack.slots[base..]))
    }

    pub(crate) fn run_constant(&mut self, code: Code) -> Result<u128, Error> {
        let base = self.stack.top;
        self.stack.extend_to(base + code.frame_size)?;
        self.run(Frame { code: Rc::new(code), func: None, pc: 0, base })?;
        Ok(self.stack.slots[base])
    }

    /// Runs `frame` to its end, and leaves the stack as it was but for the results.
    fn run(&mut self, frame: Frame) -> Result<(), Error> {
        let (floor, top) = (self.stack.frames.len(), self.stack.top);
        self.stack.runs += 1;
        let result = deeper(|| self.run_above(floor, frame));
        self.stack.runs -= 1;
        self.stack.frames.truncate(floor);
        self.stack.top = top;
        result
    }

    fn run_above(&mut self, floor: usize, mut frame: Frame) -> Result<(), Error> {
        let mut calling_instance = None;
        loop {
            let instr = self.run_straight(&frame.code, frame.base, &mut frame.pc)?;
            let base = frame.base;
            let at = |slot: Slot| base + slot as usize;
            self.stack.top = base + frame.code.frame_size;
            let (callee, is_tail, args) = match instr {
                Instr::Call { is_tail, func, args } => (func, is_tail, args),
                Instr::CallIndirect { is_tail, ty, table, index, args } => {
                    (self.table_callee(table, self.stack.slots[at(index)] as u64, ty)?, is_tail, args)
                }
                Instr::CallRef { is_tail, callee, args } => {
                    match Ref::from_bits(self.stack.slots[at(callee)] as u64) {
                        Ref::Func(func) => (func.0, is_tail, args),
                        _ => return Err(Trap::Null.into()),
                    }
                }
                Instr::Return { from, count } => {
                    self.stack.slots.copy_within(at(from)..at(from + count), base);
                    self.trace_return(frame.func, base);
                    let Some(caller) = self.pop_above(floor) else { return Ok(()) };
                    frame = caller;
                    continue;
                }
                Instr::Other { op, to, args } => {
                    self.stack.slots[at(to)] = self.execute(op, at(args))?;
                    continue;
                }
                Instr::Host { index } => {
                    match self.call_host(index, &frame, calling_instance) {
                        Err(Error::Exception(exception)) => frame = self.unwind(floor, frame, exception)?,
                        result => result?,
                    }
                    continue;
                }
                Instr::Throw { tag, args } => {
                    let exception = self.new_thrown(tag, at(args))?;
                    frame = self.unwind(floor, frame, exception)?;
                    continue;
                }
                Instr::ThrowRef { slot } => {
                    frame = self.unwind(floor, frame, object(self.stack.slots[at(slot)] as u64)?)?;
                    continue;
                }
                _ => unreachable!("straight-line code runs every other instruction"),
            };
            calling_instance = frame.code.instance;
            if is_tail {
                self.stack.slots.copy_within(at(args)..at(args) + self.funcs[callee].code.params, base);
                frame = self.enter(callee, base)?;
            } else {
                self.stack.frames.push(frame);
                frame = self.enter(callee, at(args))?;
            }
        }
    }

    fn pop_above(&mut self, floor: usize) -> Option<Frame> {
        if self.stack.frames.len() > floor { self.stack.frames.pop() } else { None }
    }

    /// Makes the frame for a call whose arguments are at `base`.
    #[inline]
    fn enter(&mut self, func: FuncId, base: usize) -> Result<Frame, Bound> {
        let code = self.funcs[func].code.clone();
        if self.stack.frames.len() + self.stack.runs > self.bounds.call_depth {
            return Err(Bound::CallDepth);
        }
        self.burn(1)?;
        self.stack.extend_to(base + code.frame_size)?;
        self.stack.slots[base + code.params..base + code.locals].fill(0);
        self.trace_call(func, base);
        Ok(Frame { code, func: Some(func), pc: 0, base })
    }

    fn table_callee(&self, table: TableId, index: u64, ty: TypeId) -> Result<FuncId, Trap> {
        let element = usize::try_from(index).ok().and_then(|index| self.tables[table].elements.get(index));
        let Ref::Func(FuncAddr(func)) = Ref::from_bits(*element.ok_or(Trap::UndefinedElement)?) else {
            return Err(Trap::UninitializedElement);
        };
        let actual = self.funcs[func].ty;
        let fits =
            actual == ty || self.types.is_heap_subtype(HeapType::Defined(actual), HeapType::Defined(ty));
        if fits { Ok(func) } else { Err(Trap::SignatureMismatch) }
    }

    fn new_thrown(&mut self, tag: TagId, args: usize) -> Result<ObjectAddr, Bound> {
        let payload = self.hold_values(args, self.types.func(self.tags[tag]).params.len())?;
        Ok(self.heap.add(Object::Exception(tag, payload)))
    }

    /// Copies `count` values from the stack, and makes room for the object that will hold them.
    fn hold_values(&mut self, args: usize, count: usize) -> Result<Box<[u128]>, Bound> {
        self.make_room((count * size_of::<u128>()) as u64)?;
        Ok(self.stack.slots[args..args + count].into())
    }

    /// Finds the frame that catches `exception`, and sets it to go on in the handler.
    fn unwind(&mut self, floor: usize, mut frame: Frame, exception: ObjectAddr) -> Result<Frame, Error> {
        loop {
            let Object::Exception(tag, payload) = &self.heap[exception] else {
                return Err(Error::Mismatch("the host threw an object that is not an exception".into()));
            };
            if let Some(clause) = frame.code.handler(frame.pc - 1, *tag) {
                let slots = &mut self.stack.slots[frame.base..];
                if clause.tag.is_some() {
                    slots[clause.payload as usize..][..payload.len()].copy_from_slice(payload);
                }
                if let Some(slot) = clause.exception {
                    slots[slot as usize] = Ref::Object(exception).bits().into();
                }
                return Ok(Frame { pc: clause.target as usize, ..frame });
            }
            let Some(caller) = self.pop_above(floor) else {
                self.heap.pin(exception);
                return Err(Error::Exception(exception));
            };
            frame = caller;
        }
    }
}

/// The object that a reference of a struct, array, string or exception type points to.
fn object(bits: u64) -> Result<ObjectAddr, Trap> {
    if let Ref::Object(object) = Ref::from_bits(bits) { Ok(object) } else { Err(Trap::Null) }
}
