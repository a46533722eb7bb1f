//! The host's way to add, read and change functions, globals, memories, tables and tags.

use std::rc::Rc;

use wasm_hone_ir::{FuncType, Limits, Memory, Type, TypeId};

use super::{Function, LinearMemory, RefTable, Store, Variable};
use crate::compile::Code;
use crate::{Caller, Error, FuncAddr, GlobalAddr, MemoryAddr, Ref, TableAddr, TagAddr, Trap, Value};

impl Store {
    /// Adds a function that the host implements. Its arguments have the types `params`, and its
    /// results are checked against `results`.
    pub fn add_func(
        &mut self,
        params: &[Type],
        results: &[Type],
        body: impl Fn(&mut Caller<'_>, &[Value]) -> Result<Vec<Value>, Error> + 'static,
    ) -> FuncAddr {
        let ty = self.types.add_func(params, results);
        self.add_func_of_type(ty, body)
    }

    /// Like [`add_func`](Self::add_func), for the type that an [`ExternType`](crate::ExternType) names.
    pub fn add_func_of_type(
        &mut self,
        ty: TypeId,
        body: impl Fn(&mut Caller<'_>, &[Value]) -> Result<Vec<Value>, Error> + 'static,
    ) -> FuncAddr {
        let code = Rc::new(Code::host(self.hosts.len(), self.types.func(ty)));
        self.hosts.push(Rc::new(body));
        FuncAddr(self.funcs.push(Function { ty, code, name: None }))
    }

    /// The parameters and results of `func`.
    pub fn signature(&self, func: FuncAddr) -> &FuncType {
        self.types.func(self.funcs[func.0].ty)
    }

    /// Adds a global that starts as `value`.
    pub fn add_global(&mut self, ty: Type, mutable: bool, value: Value) -> Result<GlobalAddr, Error> {
        self.check("a value", &[value], &[ty])?;
        Ok(GlobalAddr(self.globals.push(Variable { bits: value.bits(), ty, mutable })))
    }

    /// The value of `global`.
    pub fn global(&self, global: GlobalAddr) -> Value {
        let global = &self.globals[global.0];
        self.reveal(global.ty, global.bits)
    }

    /// Sets a mutable global.
    pub fn set_global(&mut self, global: GlobalAddr, value: Value) -> Result<(), Error> {
        if !self.globals[global.0].mutable {
            return Err(Error::Mismatch("the global is immutable".into()));
        }
        self.check("a value", &[value], &[self.globals[global.0].ty])?;
        self.globals[global.0].bits = value.bits();
        Ok(())
    }

    /// Adds a memory of zeros, of the type that `memory` has.
    pub fn add_memory(&mut self, memory: &Memory) -> Result<MemoryAddr, Error> {
        Ok(MemoryAddr(self.memories.push(LinearMemory::new(memory, self.bounds.memory_bytes)?)))
    }

    /// The bytes of `memory`.
    pub fn memory(&self, memory: MemoryAddr) -> &[u8] {
        &self.memories[memory.0].bytes
    }

    /// The bytes of `memory`, to change.
    pub fn memory_mut(&mut self, memory: MemoryAddr) -> &mut [u8] {
        &mut self.memories[memory.0].bytes
    }

    /// Adds `pages` to `memory`. Returns the old number of pages, or none if it cannot grow so far.
    pub fn grow_memory(&mut self, memory: MemoryAddr, pages: u64) -> Option<u64> {
        let grown = self.memories[memory.0].grow(pages, self.bounds.memory_bytes);
        self.latitude.refused_growth |= grown.is_err();
        grown.ok()?
    }

    /// Adds a table whose elements all start as `value`.
    pub fn add_table(&mut self, element: Type, limits: Limits, value: Ref) -> Result<TableAddr, Error> {
        self.check("an element", &[value.into()], &[element])?;
        let mut table = RefTable::new(element, limits, self.bounds.memory_bytes)?;
        if value != Ref::Null {
            table.elements.fill(value.bits());
        }
        Ok(TableAddr(self.tables.push(table)))
    }

    /// The elements of `table`.
    pub fn table(&self, table: TableAddr) -> impl ExactSizeIterator<Item = Ref> + '_ {
        let table = &self.tables[table.0];
        table
            .elements
            .iter()
            .map(|&bits| self.reveal(table.element, bits.into()).reference().unwrap_or(Ref::Null))
    }

    /// Sets one element of `table`.
    pub fn set_element(&mut self, table: TableAddr, index: usize, value: Ref) -> Result<(), Error> {
        self.check("an element", &[value.into()], &[self.tables[table.0].element])?;
        *self.tables[table.0].elements.get_mut(index).ok_or(Trap::TableOutOfBounds)? = value.bits();
        Ok(())
    }

    /// Adds a tag for exceptions that carry `payload`.
    pub fn add_tag(&mut self, payload: &[Type]) -> TagAddr {
        let ty = self.types.add_func(payload, &[]);
        self.add_tag_of_type(ty)
    }

    /// Like [`add_tag`](Self::add_tag), for the type that an [`ExternType`](crate::ExternType) names.
    pub fn add_tag_of_type(&mut self, ty: TypeId) -> TagAddr {
        TagAddr(self.tags.push(ty))
    }
}
