//! Making or changing a module, with mistakes reported as errors.
//!
//! ```
//! use wasm_hone::builder::{Builder, Expr};
//! use wasm_hone::ir::{Item, Num, Type};
//!
//! let mut builder = Builder::new();
//! let double = builder.declare_func("double", &[Type::I32], &[Type::I32])?;
//! let wrong = builder.define(double, |_| [Expr::i64(2)]);
//! assert!(wrong.unwrap_err().to_string().contains("gives i64 where i32 is expected"));
//!
//! builder.define(double, |func| [Expr::num(Num::I32Mul, [Expr::get(func.param(0)), Expr::i32(2)])])?;
//! builder.export("double", Item::Func(double))?;
//! assert!(builder.finish()?.starts_with(b"\0asm"));
//! # Ok::<(), wasm_hone::builder::Error>(())
//! ```

mod check;
mod expr;
mod linked;
mod lower;

use wasm_hone_formats as formats;
use wasm_hone_ir::{
    self as ir, Body, Data, DataId, Elem, ElemId, ElemItems, ElemMode, Export, Func, FuncId, Global,
    GlobalId, Id, Import, Item, LabelId, Limits, LocalId, Memory, MemoryId, Module, Table, TableId, Type,
    TypeDef, TypeId,
};

use crate::{Features, Optimized, Options, identify};
pub use expr::Expr;
pub use linked::{Indices, LinkedSection, Reference};

/// Why a module was not built.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// What was asked for is not valid WebAssembly. The call that fails changes no item.
    #[error("{message}")]
    #[non_exhaustive]
    Invalid {
        /// What is wrong, and where.
        message: String,
    },
    /// Reading or optimizing failed.
    #[error(transparent)]
    Optimizer(#[from] crate::Error),
}

fn invalid(message: impl ToString) -> Error {
    Error::Invalid { message: message.to_string() }
}

/// A module in the making.
#[derive(Default)]
pub struct Builder {
    module: Module,
    /// The id of each type index of the module that was read.
    input_types: Vec<TypeId>,
    sections: Vec<Box<dyn LinkedSection>>,
}

/// The locals and labels of the function that is being [defined](Builder::define).
#[derive(Debug)]
pub struct Scope {
    body: Body,
    label_count: usize,
}

impl Scope {
    /// Parameter number `index`. To use one that the function lacks is an error.
    pub fn param(&self, index: usize) -> LocalId {
        self.body.params().nth(index).unwrap_or(LocalId::new(u32::MAX as usize))
    }

    /// Adds a local, which starts at zero or null.
    pub fn local(&mut self, ty: Type) -> LocalId {
        self.body.add_local(ty)
    }

    /// A new label, for a block or a loop.
    pub fn label(&mut self) -> LabelId {
        self.label_count += 1;
        LabelId::new(self.label_count - 1)
    }
}

impl Builder {
    /// Starts with an empty module.
    pub fn new() -> Self {
        Self::default()
    }

    /// Starts with a module, in binary or text. Its DWARF and source map will not be written.
    pub fn read(input: &[u8]) -> Result<Self, Error> {
        let loaded =
            formats::read(input, &Default::default()).map_err(|error| identify::explain(input, error))?;
        Ok(Self { module: loaded.module, input_types: loaded.type_ids, sections: Vec::new() })
    }

    /// The function that had this index in the module that was [read](Self::read).
    pub fn func_at(&self, index: u32) -> Option<FuncId> {
        Some(FuncId::new(index as usize)).filter(|&id| self.module.funcs.get(id).is_some())
    }

    /// The type that had this index in the module that was [read](Self::read).
    pub fn type_at(&self, index: u32) -> Option<TypeId> {
        self.input_types.get(index as usize).copied()
    }

    /// The module so far.
    pub fn module(&self) -> &Module {
        &self.module
    }

    /// The module, for changes that have no method here. [`finish`](Self::finish) checks them.
    pub fn module_mut(&mut self) -> &mut Module {
        &mut self.module
    }

    /// Adds a function type, or finds its equal.
    pub fn func_type(&mut self, params: &[Type], results: &[Type]) -> Result<TypeId, Error> {
        check::value_types(&self.module, &[params, results].concat()).map_err(invalid)?;
        Ok(self.module.types.add_func(params, results))
    }

    /// Adds a recursion group, or finds its equal. Its members name each other as
    /// [`Types::add_group`](ir::Types::add_group) says.
    pub fn types(&mut self, group: Vec<TypeDef>) -> Result<Vec<TypeId>, Error> {
        check::group(&self.module, &group).map_err(invalid)?;
        Ok(self.module.types.add_group(group).collect())
    }

    /// Imports a function.
    pub fn import_func(
        &mut self,
        import: Import,
        params: &[Type],
        results: &[Type],
    ) -> Result<FuncId, Error> {
        let ty = self.func_type(params, results)?;
        Ok(self.module.funcs.add(Func::imported(ty, import)))
    }

    /// Imports a global.
    pub fn import_global(&mut self, import: Import, ty: Type, mutable: bool) -> Result<GlobalId, Error> {
        check::value_types(&self.module, &[ty]).map_err(invalid)?;
        Ok(self.module.globals.add(Global::imported(ty, mutable, import)))
    }

    /// Imports a memory.
    pub fn import_memory(&mut self, import: Import, pages: Limits) -> Result<MemoryId, Error> {
        let memory = self.memory(pages)?;
        self.module.memories[memory].import = Some(import);
        Ok(memory)
    }

    /// Imports a table.
    pub fn import_table(&mut self, import: Import, element: Type, size: Limits) -> Result<TableId, Error> {
        let table = self.table(element, size)?;
        self.module.tables[table].import = Some(import);
        Ok(table)
    }

    /// Adds a memory.
    pub fn memory(&mut self, pages: Limits) -> Result<MemoryId, Error> {
        check::limits(pages).map_err(invalid)?;
        Ok(self.module.memories.add(Memory::new(pages)))
    }

    /// Adds a table of nulls.
    pub fn table(&mut self, element: Type, size: Limits) -> Result<TableId, Error> {
        check::reference_type(&self.module, element).and(check::limits(size)).map_err(invalid)?;
        Ok(self.module.tables.add(Table::new(element, size)))
    }

    /// Adds a global that starts as the constant expression `init`.
    pub fn global(&mut self, ty: Type, mutable: bool, init: Expr) -> Result<GlobalId, Error> {
        check::value_types(&self.module, &[ty]).map_err(invalid)?;
        let init = self.constant("the global's first value", &init, ty)?;
        Ok(self.module.globals.add(Global::new(ty, mutable, init)))
    }

    /// Adds bytes that are copied to `memory` at instantiation, at the constant expression `offset`.
    pub fn data(
        &mut self,
        memory: MemoryId,
        offset: Expr,
        bytes: impl Into<Vec<u8>>,
    ) -> Result<DataId, Error> {
        check::item(&self.module, Item::Memory(memory)).map_err(invalid)?;
        let offset =
            self.constant("the data's offset", &offset, self.module.memories[memory].limits.index_type())?;
        Ok(self.module.data.add(Data::new(Some((memory, offset)), bytes.into())))
    }

    /// Adds functions that are put in `table` at instantiation, at the constant expression `offset`.
    pub fn elements(&mut self, table: TableId, offset: Expr, funcs: &[FuncId]) -> Result<ElemId, Error> {
        let mut items = funcs.iter().copied().map(Item::Func).chain([Item::Table(table)]);
        items.try_for_each(|item| check::item(&self.module, item)).map_err(invalid)?;
        let offset =
            self.constant("the elements' offset", &offset, self.module.tables[table].limits.index_type())?;
        let mode = ElemMode::Active(table, Box::new(offset));
        Ok(self.module.elems.add(Elem::new(mode, ElemItems::Funcs(funcs.to_vec()))))
    }

    fn constant(&mut self, place: &str, expr: &Expr, ty: Type) -> Result<Body, Error> {
        lower::constant(&mut self.module, expr, ty).map_err(|problem| invalid(format!("{place}: {problem}")))
    }

    /// Adds a function, which can be called at once, and must be [defined](Self::define) before the end.
    pub fn declare_func(&mut self, name: &str, params: &[Type], results: &[Type]) -> Result<FuncId, Error> {
        let mut func = Func::declared(self.func_type(params, results)?, None);
        func.name = Some(name.into());
        Ok(self.module.funcs.add(func))
    }

    /// Gives `func` the statements that `code` returns, of which the last is its result. They take the
    /// place of any code or import that it had.
    pub fn define<I: IntoIterator<Item = Expr>>(
        &mut self,
        func: FuncId,
        code: impl FnOnce(&mut Scope) -> I,
    ) -> Result<(), Error> {
        check::item(&self.module, Item::Func(func)).map_err(invalid)?;
        let mut scope = Scope { body: Body::new(&self.module.signature(func).params), label_count: 0 };
        let statements: Vec<Expr> = code(&mut scope).into_iter().collect();
        let result = self.module.types.result(self.module.funcs[func].ty);
        let body = lower::function(&mut self.module, scope.body, &statements, result)
            .map_err(|problem| invalid(format!("{}: {problem}", self.module.describe_func(func))))?;
        ir::verify_body(&self.module, func, &body).map_err(invalid)?;
        self.module.features |= body.locals().iter().map(|ty| ty.features()).collect::<Features>();
        (self.module.funcs[func].body, self.module.funcs[func].import) = (Some(body), None);
        Ok(())
    }

    /// Exports `item` as `name`.
    pub fn export(&mut self, name: &str, item: Item) -> Result<(), Error> {
        check::item(&self.module, item).map_err(invalid)?;
        if self.module.export(name).is_some() {
            return Err(invalid(format!("{name:?} is exported twice")));
        }
        self.module.exports.push(Export::new(name, item));
        Ok(())
    }

    /// Adds a custom section that names functions and types. It takes the place of the module's
    /// sections of that name.
    pub fn section(&mut self, section: impl LinkedSection + 'static) {
        self.sections.push(Box::new(section));
    }

    /// The validated binary, with names.
    pub fn finish(&self) -> Result<Vec<u8>, Error> {
        linked::write(self.checked_module()?, &self.sections)
    }

    /// Does what [`optimize`](crate::optimize) does, and keeps each [`LinkedSection`] true.
    pub fn optimize(&self, options: &Options) -> Result<Optimized, Error> {
        linked::optimize(self.checked_module()?, &self.sections, options)
    }

    fn checked_module(&self) -> Result<Module, Error> {
        let mut module = self.module.clone();
        if let Some((id, _)) =
            module.funcs.iter().find(|(_, func)| func.body.is_none() && func.import.is_none())
        {
            return Err(invalid(format!("{} is declared, but not defined", module.describe_func(id))));
        }
        if module.exports.iter().any(|export| matches!(export.item, Item::Data(_) | Item::Elem(_))) {
            return Err(invalid("a segment cannot be exported"));
        }
        ir::verify(&module).map_err(invalid)?;
        module.for_each_code_mut(Body::compact);
        module.features = (module.features | module.used_features()).with_implied();
        Ok(module)
    }
}
