//! A driver for Asyncify that unwinds the stack at every import, and rewinds it at once.

use std::cell::{Cell, OnceCell, RefCell};
use std::ops::Range;

use wasm_hone_interp::{Error, Extern, FuncAddr, Instance, MemoryAddr, Store, Value};

/// Where unwound frames go. What the program had there is put back before it goes on.
const AREA: Range<usize> = 40_960..57_344;

#[derive(Clone, Copy, Default, PartialEq)]
enum State {
    #[default]
    Running,
    Unwinding,
    Rewinding,
}

#[derive(Default)]
pub(super) struct Pauses {
    target: OnceCell<(Instance, MemoryAddr)>,
    state: Cell<State>,
    borrowed: RefCell<Vec<u8>>,
}

impl Pauses {
    pub(super) fn attach(&self, instance: &Instance) {
        let memory = instance
            .exports()
            .find_map(|(_, item)| if let Extern::Memory(memory) = item { Some(memory) } else { None });
        if let Some(memory) = memory {
            _ = self.target.set((instance.clone(), memory));
        }
    }

    /// Called as an import is entered. Returns whether it must return at once, to unwind.
    pub(super) fn at_import(&self, store: &mut Store) -> Result<bool, Error> {
        let Some((instance, memory)) = self.target.get() else { return Ok(false) };
        let area = &mut store.memory_mut(*memory)[AREA];
        match self.state.get() {
            State::Running => {
                area.clone_into(&mut self.borrowed.borrow_mut());
                area[..4].copy_from_slice(&(AREA.start as u32 + 8).to_le_bytes());
                area[4..8].copy_from_slice(&(AREA.end as u32).to_le_bytes());
                instance.call(store, "asyncify_start_unwind", &[Value::I32(AREA.start as i32)])?;
                self.state.set(State::Unwinding);
                Ok(true)
            }
            State::Rewinding => {
                instance.call(store, "asyncify_stop_rewind", &[])?;
                store.memory_mut(*memory)[AREA].copy_from_slice(&self.borrowed.borrow());
                self.state.set(State::Running);
                Ok(false)
            }
            State::Unwinding => Err(Error::host("an import was called while unwinding")),
        }
    }

    /// Calls `func` again and again until it ends without having paused.
    pub(super) fn call(
        &self,
        store: &mut Store,
        func: FuncAddr,
        args: &[Value],
    ) -> Result<Vec<Value>, Error> {
        loop {
            let outcome = store.call(func, args);
            match (self.state.replace(State::Running), self.target.get()) {
                (State::Unwinding, Some((instance, _))) if outcome.is_ok() => {
                    instance.call(store, "asyncify_stop_unwind", &[])?;
                    instance.call(store, "asyncify_start_rewind", &[Value::I32(AREA.start as i32)])?;
                    self.state.set(State::Rewinding);
                }
                (State::Running, _) => return outcome,
                _ if matches!(outcome, Err(Error::Exhausted(_))) => return outcome,
                _ => return Err(Error::host("the call ended while unwinding or rewinding")),
            }
        }
    }
}
