//! What the host sees of a run.

use std::ops::{Deref, DerefMut};
use std::rc::Rc;

use wasm_hone_ir::{FuncId, Type};

use super::Frame;
use crate::store::decode;
use crate::{Error, FuncAddr, Instance, Store, Value};

pub(crate) type HostFunc = Rc<dyn Fn(&mut Caller<'_>, &[Value]) -> Result<Vec<Value>, Error>>;
pub(crate) type Tracer = Box<dyn Fn(usize, Event<'_>)>;

/// What a host function is given: the [`Store`], and the instance that called it.
#[derive(Debug)]
pub struct Caller<'a> {
    store: &'a mut Store,
    instance: Option<usize>,
}

impl Caller<'_> {
    /// The instance whose code made the call. There is none if the host did.
    pub fn instance(&self) -> Result<&Instance, Error> {
        let instance = self.instance.map(|index| &self.store.instances[index]);
        instance.ok_or_else(|| Error::Link("the host function was not called by an instance".into()))
    }
}

impl Deref for Caller<'_> {
    type Target = Store;
    fn deref(&self) -> &Store {
        self.store
    }
}

impl DerefMut for Caller<'_> {
    fn deref_mut(&mut self) -> &mut Store {
        self.store
    }
}

/// A step of a run, for [`Store::trace`]. A function goes by its name, or else by its index. The
/// objects among the values are not kept alive.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// This function was entered with these arguments.
    Call(&'a str, &'a [Value]),
    /// This function returned these results. One that ends in a tail call or an exception does not.
    Return(&'a str, &'a [Value]),
}

/// The places where the specification left a run a choice. While none is set, every correct engine
/// and every correct optimization gives the same results, to the bit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Latitude {
    /// Arithmetic gave a NaN. Any quiet NaN among the values that the host sees might have another
    /// sign or payload.
    pub made_nan: bool,
    /// The bits of what may be such a NaN were stored in memory, reinterpreted, used as a sign or
    /// put in a vector. Anything after that might differ.
    pub exposed_nan: bool,
    /// A relaxed SIMD instruction ran.
    pub relaxed_simd: bool,
    /// A memory or table did not grow only because of the store's bounds.
    pub refused_growth: bool,
}

impl Store {
    pub(super) fn call_host(
        &mut self,
        index: u32,
        frame: &Frame,
        instance: Option<usize>,
    ) -> Result<(), Error> {
        let func = FuncAddr(frame.func.expect("a host function's frame names it"));
        let args = self.reveal_all(&self.signature(func).params, &self.stack.slots[frame.base..]);
        let host = self.hosts[index as usize].clone();
        let results = host(&mut Caller { store: self, instance }, &args)?;
        self.check("results from the host", &results, &self.signature(func).results)?;
        self.stack.write(frame.base, &results);
        Ok(())
    }

    #[inline]
    pub(super) fn trace_call(&self, func: FuncId, base: usize) {
        if let Some(tracer) = &self.tracer {
            let args = self.peek(&self.signature(FuncAddr(func)).params, base);
            tracer(self.stack.frames.len(), Event::Call(self.name(func), &args));
        }
    }

    #[inline]
    pub(super) fn trace_return(&self, func: Option<FuncId>, base: usize) {
        if let (Some(tracer), Some(func)) = (&self.tracer, func) {
            let results = self.peek(&self.signature(FuncAddr(func)).results, base);
            tracer(self.stack.frames.len(), Event::Return(self.name(func), &results));
        }
    }

    fn name(&self, func: FuncId) -> &str {
        self.funcs[func].name.as_deref().unwrap_or("host")
    }

    fn peek(&self, types: &[Type], base: usize) -> Vec<Value> {
        types.iter().zip(&self.stack.slots[base..]).map(|(&ty, &bits)| decode(ty, bits)).collect()
    }
}
