//! Finding and redirecting the references between a module's items.

use rayon::prelude::*;

use crate::{Body, ElemItems, ElemMode, ExprId, FuncId, Immediate, Item, Module, Op};

impl Body {
    /// Calls `visit` on each item that the node `id` itself names.
    #[inline]
    pub fn for_each_item_at(&self, id: ExprId, mut visit: impl FnMut(Item)) {
        self[id].op.for_each_immediate(|immediate| match immediate {
            Immediate::Func(func) => visit(Item::Func(*func)),
            Immediate::Global(global) => visit(Item::Global(*global)),
            Immediate::Table(table) => visit(Item::Table(*table)),
            Immediate::Memory(memory) => visit(Item::Memory(*memory)),
            Immediate::MemArg(_, arg) => visit(Item::Memory(arg.memory())),
            Immediate::Tag(tag) => visit(Item::Tag(*tag)),
            Immediate::Data(data) => visit(Item::Data(*data)),
            Immediate::Elem(elem) => visit(Item::Elem(*elem)),
            Immediate::Handlers(list) => {
                self.handlers(*list)
                    .iter()
                    .filter_map(|handler| handler.tag())
                    .map(Item::Tag)
                    .for_each(&mut visit);
            }
            _ => {}
        });
    }

    /// Calls `visit` on each item that the tree names, once per mention.
    pub fn for_each_item(&self, mut visit: impl FnMut(Item)) {
        self.for_each(|id, _| self.for_each_item_at(id, &mut visit));
    }
}

impl Module {
    /// Each defined function with its body, in order.
    pub fn bodies(&self) -> impl Iterator<Item = (FuncId, &Body)> {
        self.funcs.iter().filter_map(|(id, func)| Some((id, func.body.as_ref()?)))
    }

    /// Like [`bodies`](Self::bodies), in parallel.
    pub fn par_bodies(&self) -> impl ParallelIterator<Item = (FuncId, &Body)> {
        self.funcs.par_iter().filter_map(|(id, func)| Some((id, func.body.as_ref()?)))
    }

    /// Each defined function with its body to change, in parallel.
    pub fn par_bodies_mut(&mut self) -> impl ParallelIterator<Item = (FuncId, &mut Body)> {
        self.funcs.par_iter_mut().filter_map(|(id, func)| Some((id, func.body.as_mut()?)))
    }

    /// Every constant expression, with the global, table or segment that it belongs to.
    pub fn const_exprs(&self) -> impl Iterator<Item = (Item, &Body)> {
        let globals =
            self.globals.iter().filter_map(|(id, global)| Some((Item::Global(id), global.init.as_ref()?)));
        let tables =
            self.tables.iter().filter_map(|(id, table)| Some((Item::Table(id), table.init.as_ref()?)));
        let data = self.data.iter().filter_map(|(id, data)| Some((Item::Data(id), &data.active.as_ref()?.1)));
        let elems = self.elems.iter().flat_map(|(id, elem)| {
            let offset = if let ElemMode::Active(_, offset) = &elem.mode { Some(&**offset) } else { None };
            let items = if let ElemItems::Exprs(_, items) = &elem.items { items.as_slice() } else { &[] };
            offset.into_iter().chain(items).map(move |body| (Item::Elem(id), body))
        });
        globals.chain(tables).chain(elems).chain(data)
    }

    /// Every constant expression, to change.
    pub fn const_exprs_mut(&mut self) -> impl Iterator<Item = &mut Body> {
        let globals = self.globals.iter_mut().filter_map(|(_, global)| global.init.as_mut());
        let tables = self.tables.iter_mut().filter_map(|(_, table)| table.init.as_mut());
        let data = self.data.iter_mut().filter_map(|(_, data)| Some(&mut data.active.as_mut()?.1));
        let elems = self.elems.iter_mut().flat_map(|(_, elem)| {
            let offset =
                if let ElemMode::Active(_, offset) = &mut elem.mode { Some(&mut **offset) } else { None };
            let items =
                if let ElemItems::Exprs(_, items) = &mut elem.items { items.as_mut_slice() } else { &mut [] };
            offset.into_iter().chain(items)
        });
        globals.chain(tables).chain(elems).chain(data)
    }

    /// Calls `visit` on every function body, in parallel, and on every constant expression.
    pub fn for_each_code_mut(&mut self, visit: impl Fn(&mut Body) + Sync) {
        self.par_bodies_mut().for_each(|(_, body)| visit(body));
        self.const_exprs_mut().for_each(visit);
    }

    /// Passes every reference to a function through `map`: calls, `ref.func`, element segments,
    /// exports and the start function. Each replacement must have the same type.
    pub fn redirect_funcs(&mut self, map: impl Fn(FuncId) -> FuncId + Sync) {
        self.for_each_code_mut(|body| {
            body.for_each_op_mut(|op, _| {
                if let Op::Call(func) | Op::ReturnCall(func) | Op::RefFunc(func) = op {
                    *func = map(*func);
                }
            });
        });
        for (_, elem) in self.elems.iter_mut() {
            if let ElemItems::Funcs(funcs) = &mut elem.items {
                funcs.iter_mut().for_each(|func| *func = map(*func));
            }
        }
        for export in &mut self.exports {
            if let Item::Func(func) = &mut export.item {
                *func = map(*func);
            }
        }
        self.start = self.start.map(map);
    }
}
