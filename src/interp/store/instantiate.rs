//! Instantiation, in the order that the specification gives.

use std::rc::Rc;

use wasm_hone_ir::{Body, ElemItems, ElemMode, Id, Import, Module};

use super::{Addresses, Extern, ExternType, Function, Imports, Instance, RefTable, Store, Variable};
use crate::compile::{Code, compile};
use crate::{Error, FuncAddr, Ref, eval};

impl Store {
    /// Instantiates a valid module, which includes running its start function.
    ///
    /// What it wrote to imported memories and tables before any error stays written.
    pub fn instantiate(&mut self, module: &Module, imports: &Imports) -> Result<Instance, Error> {
        self.instantiate_with(module, |_, import, _| Ok(imports.get(&import.module, &import.name)))
    }

    /// Like [`instantiate`](Self::instantiate), but asks `resolve` for each import in turn, which
    /// may make one to fit.
    pub fn instantiate_with(
        &mut self,
        module: &Module,
        mut resolve: impl FnMut(&mut Self, &Import, ExternType<'_>) -> Result<Option<Extern>, Error>,
    ) -> Result<Instance, Error> {
        let addresses = self.link(module, &mut resolve)?;
        self.instantiate_linked(module, addresses)
    }

    fn instantiate_linked(&mut self, module: &Module, mut addresses: Addresses) -> Result<Instance, Error> {
        self.allocate(module, &mut addresses)?;
        let exports = module.exports.iter();
        let exports = exports.filter_map(|export| Some((export.name.clone(), addresses.item(export.item)?)));
        let instance = Instance::new(exports.collect(), addresses);
        let addresses = instance.addresses();
        for (id, func) in module.funcs.iter() {
            if let Some(body) = &func.body {
                let mut code = compile(module, addresses, body, &mut self.heap);
                code.instance = Some(self.instances.len());
                self.funcs[addresses.funcs[id]].code = Rc::new(code);
            }
        }
        self.instances.push(instance.clone());
        self.initialize(module, addresses)?;
        self.apply_segments(module, addresses)?;
        if let Some(start) = module.start {
            self.call(FuncAddr(addresses.funcs[start]), &[])?;
        }
        Ok(instance)
    }

    /// Gives each item that the module defines an address, so that code can be compiled.
    fn allocate(&mut self, module: &Module, addresses: &mut Addresses) -> Result<(), Error> {
        let no_code = Rc::new(Code::default());
        for (id, func) in module.funcs.iter().filter(|(_, func)| func.import.is_none()) {
            let name = func.name.clone().unwrap_or_else(|| id.index().to_string());
            let func =
                Function { ty: addresses.types[func.ty], code: no_code.clone(), name: Some(name.into()) };
            *addresses.funcs.entry(id) = self.funcs.push(func);
        }
        for (id, global) in module.globals.iter().filter(|(_, global)| global.import.is_none()) {
            let global = Variable { bits: 0, ty: addresses.ty(global.ty), mutable: global.mutable };
            *addresses.globals.entry(id) = self.globals.push(global);
        }
        for (id, memory) in module.memories.iter().filter(|(_, memory)| memory.import.is_none()) {
            *addresses.memories.entry(id) = self.add_memory(memory)?.0;
        }
        for (id, table) in module.tables.iter().filter(|(_, table)| table.import.is_none()) {
            let table = RefTable::new(addresses.ty(table.element), table.limits, self.bounds.memory_bytes)?;
            *addresses.tables.entry(id) = self.tables.push(table);
        }
        for (id, tag) in module.tags.iter().filter(|(_, tag)| tag.import.is_none()) {
            *addresses.tags.entry(id) = self.tags.push(addresses.types[tag.ty]);
        }
        for (id, data) in module.data.iter() {
            *addresses.data.entry(id) = self.data.push(data.bytes.clone());
        }
        for &id in module.elems.ids() {
            *addresses.elems.entry(id) = self.elems.push(Vec::new());
        }
        Ok(())
    }

    /// Evaluates the initial values of globals and tables, and the items of element segments.
    fn initialize(&mut self, module: &Module, addresses: &Addresses) -> Result<(), Error> {
        for (id, global) in module.globals.iter() {
            if let Some(init) = &global.init {
                self.globals[addresses.globals[id]].bits = self.evaluate(module, addresses, init)?;
            }
        }
        for (id, table) in module.tables.iter() {
            if let Some(init) = &table.init {
                let value = self.evaluate(module, addresses, init)?;
                self.tables[addresses.tables[id]].elements.fill(value as u64);
            }
        }
        for (id, elem) in module.elems.iter() {
            let segment = addresses.elems[id];
            match &elem.items {
                ElemItems::Funcs(funcs) => {
                    let reference = |&func| Ref::Func(FuncAddr(addresses.funcs[func])).bits();
                    self.elems[segment] = funcs.iter().map(reference).collect();
                }
                ElemItems::Exprs(_, items) => {
                    for item in items {
                        let value = self.evaluate(module, addresses, item)?;
                        self.elems[segment].push(value as u64);
                    }
                }
            }
        }
        Ok(())
    }

    fn apply_segments(&mut self, module: &Module, addresses: &Addresses) -> Result<(), Error> {
        for (id, elem) in module.elems.iter() {
            let segment = addresses.elems[id];
            if let ElemMode::Active(table, offset) = &elem.mode {
                let offset = self.evaluate(module, addresses, offset)? as u64;
                self.init_table(segment, addresses.tables[*table], [offset, 0, elem.items.len() as u64])?;
            }
            if !matches!(elem.mode, ElemMode::Passive) {
                self.elems[segment] = Vec::new();
            }
        }
        for (id, data) in module.data.iter() {
            if let Some((memory, offset)) = &data.active {
                let (segment, offset) =
                    (addresses.data[id], self.evaluate(module, addresses, offset)? as u64);
                self.init_memory(segment, addresses.memories[*memory], [offset, 0, data.bytes.len() as u64])?;
                self.data[segment] = Vec::new();
            }
        }
        Ok(())
    }

    fn evaluate(&mut self, module: &Module, addresses: &Addresses, constant: &Body) -> Result<u128, Error> {
        if let Some(literal) = constant.as_literal(constant.root()) {
            return Ok(eval::to_bits(literal));
        }
        let code = compile(module, addresses, constant, &mut self.heap);
        self.run_constant(code)
    }
}
