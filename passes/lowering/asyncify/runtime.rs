//! What instrumented code shares: the state, the five exported functions, and the stack of saved
//! values.
//!
//! The buffer begins with two addresses: the top of that stack, and the end of its room.

use rustc_hash::FxHashMap;
use wasm_hone_ir::{
    Body, Export, Features, FuncHints, FuncId, Global, GlobalId, Import, Item, Limits, Literal, Memory,
    MemoryId, Module, Type,
};

use super::options::{Linkage, Options};
use crate::lowering::template;

/// The module from which a program imports the runtime's functions, to pause by itself.
pub(super) const IMPORT_MODULE: &str = "asyncify";

/// The functions that set the state, each with the state that it sets.
const TRANSITIONS: [(&str, i32); 4] =
    [("start_unwind", 1), ("stop_unwind", 0), ("start_rewind", 2), ("stop_rewind", 0)];

pub(super) struct Runtime {
    /// 0 while running, 1 while unwinding and 2 while rewinding.
    pub(super) state: GlobalId,
    data: GlobalId,
    memory: MemoryId,
    pointer: Type,
    site: Option<GlobalId>,
    pushes: FxHashMap<(Type, usize), FuncId>,
    pops: FxHashMap<Type, FuncId>,
}

fn size_of_value(ty: Type) -> usize {
    match ty {
        Type::I32 | Type::F32 => 4,
        Type::I64 | Type::F64 => 8,
        _ => 16,
    }
}

impl Runtime {
    /// Adds the globals and exports, and links the imports from `asyncify` to them.
    pub(super) fn install(module: &mut Module, options: &Options) -> Result<Self, String> {
        let memory = choose_memory(module, options)?;
        let pointer = module.memories[memory].limits.index_type();
        let state = add_global(module, "__asyncify_state", Type::I32, options.linkage)?;
        let data = add_global(module, "__asyncify_data", pointer, options.linkage)?;
        let (pushes, pops) = Default::default();
        let this = Self { state, data, memory, pointer, site: None, pushes, pops };

        let end = size_of_value(pointer);
        let transition = |(name, state): (&'static str, i32)| {
            let start = format!("(param $buffer {pointer:?}) (global.set $data (local.get $buffer))");
            let text = format!(
                "{} (global.set $state (i32.const {state}))
                 (if ({pointer:?}.gt_u ({pointer:?}.load (global.get $data))
                                       ({pointer:?}.load offset={end} (global.get $data)))
                   (then unreachable))",
                if state == 0 { "" } else { &start }
            );
            (name, text)
        };
        let query = ("get_state", "(result i32) (global.get $state)".to_owned());
        let mut provided = FxHashMap::default();
        for (name, text) in TRANSITIONS.map(transition).into_iter().chain([query]) {
            let exported = format!("asyncify_{name}");
            let func = this.define(module, &exported, &text);
            export(module, &exported, Item::Func(func))?;
            provided.insert(name, func);
        }
        link_imports(module, &provided)?;
        Ok(this)
    }

    fn define(&self, module: &mut Module, name: &str, text: &str) -> FuncId {
        let (state, data) = (Item::Global(self.state), Item::Global(self.data));
        template::define(
            module,
            name,
            &[("state", state), ("data", data), ("all", Item::Memory(self.memory))],
            text,
        )
    }

    /// Defines a function that exists to keep its many callers small.
    fn define_shared(&self, module: &mut Module, name: &str, text: &str) -> FuncId {
        let func = self.define(module, name, text);
        module.funcs[func].hints |= FuncHints::NO_FULL_INLINE;
        func
    }

    /// Holds the number of the site that a function is rewinding to. No other code runs between
    /// the start of the function and that site, so all functions share it.
    pub(super) fn site(&mut self, module: &mut Module) -> GlobalId {
        *self.site.get_or_insert_with(|| add_private_global(module, "__asyncify_site", Type::I32))
    }

    /// The function that saves `count` values of type `ty`, first to last.
    pub(super) fn push(&mut self, module: &mut Module, ty: Type, count: usize) -> FuncId {
        if let Some(&func) = self.pushes.get(&(ty, count)) {
            return func;
        }
        let (pointer, size) = (self.pointer, size_of_value(ty));
        let store = |nth: usize| {
            format!("({ty:?}.store offset={} align=4 (local.get $top) (local.get {nth}))", nth * size)
        };
        let text = format!(
            "{} (local $top {pointer:?})
             (local.set $top ({pointer:?}.load (global.get $data)))
             {}
             ({pointer:?}.store (global.get $data) ({pointer:?}.add (local.get $top) ({pointer:?}.const {})))",
            format!("(param {ty:?})").repeat(count),
            (0..count).map(store).collect::<String>(),
            count * size
        );
        let func = self.define_shared(module, &format!("__asyncify_push_{count}_{ty:?}"), &text);
        self.pushes.insert((ty, count), func);
        func
    }

    /// The function that takes back the value saved last.
    pub(super) fn pop(&mut self, module: &mut Module, ty: Type) -> FuncId {
        if let Some(&func) = self.pops.get(&ty) {
            return func;
        }
        let (pointer, size) = (self.pointer, size_of_value(ty));
        let text = format!(
            "(result {ty:?}) (local $top {pointer:?})
             ({pointer:?}.store (global.get $data)
               (local.tee $top ({pointer:?}.sub ({pointer:?}.load (global.get $data)) ({pointer:?}.const {size}))))
             ({ty:?}.load align=4 (local.get $top))"
        );
        let func = self.define_shared(module, &format!("__asyncify_pop_{ty:?}"), &text);
        self.pops.insert(ty, func);
        func
    }
}

fn choose_memory(module: &mut Module, options: &Options) -> Result<MemoryId, String> {
    let pages = match (options.secondary_pages, &options.memory, module.memories.ids()) {
        (Some(pages), ..) => pages,
        (None, _, []) => 1,
        (None, _, &[only]) => return Ok(only),
        (None, Some(name), _) => {
            let Some(Item::Memory(memory)) = module.export(name) else {
                return Err(format!("asyncify-memory names `{name}`, which is not an exported memory"));
            };
            return Ok(memory);
        }
        (None, None, _) => {
            return Err("the module has several memories; name the export of the one that holds the buffer \
                        with --pass-arg=asyncify-memory@NAME"
                .into());
        }
    };
    if !module.memories.is_empty() {
        module.features |= Features::MULTI_MEMORY;
    }
    let mut memory = Memory::new(Limits::new(pages, Some(pages)));
    memory.name = Some("asyncify_memory".into());
    Ok(module.memories.add(memory))
}

fn add_private_global(module: &mut Module, name: &str, ty: Type) -> GlobalId {
    let mut global = Global::new(ty, true, Body::constant(Literal::integer(ty, 0)));
    global.name = Some(name.into());
    module.globals.add(global)
}

fn add_global(module: &mut Module, name: &str, ty: Type, linkage: Linkage) -> Result<GlobalId, String> {
    let id = add_private_global(module, name, ty);
    match linkage {
        Linkage::Private => return Ok(id),
        Linkage::Imported => {
            (module.globals[id].init, module.globals[id].import) = (None, Some(Import::new("env", name)))
        }
        Linkage::Exported => export(module, name, Item::Global(id))?,
    }
    module.features |= Features::MUTABLE_GLOBALS;
    Ok(id)
}

fn export(module: &mut Module, name: &str, item: Item) -> Result<(), String> {
    if module.export(name).is_some() {
        return Err(format!("the module already exports {name}; run this pass only once"));
    }
    module.exports.push(Export::new(name, item));
    Ok(())
}

fn link_imports(module: &mut Module, provided: &FxHashMap<&str, FuncId>) -> Result<(), String> {
    let mut links = FxHashMap::default();
    for (id, func) in module.funcs.iter() {
        let Some(Import { name, .. }) = func.import.as_ref().filter(|it| it.module == IMPORT_MODULE) else {
            continue;
        };
        let Some(&target) = provided.get(&**name) else {
            return Err(format!(
                "the import asyncify.{name} is none of start_unwind, stop_unwind, start_rewind, stop_rewind \
                 and get_state"
            ));
        };
        if func.ty != module.funcs[target].ty {
            let (params, results) = (&module.signature(target).params, &module.signature(target).results);
            return Err(format!("the import asyncify.{name} must take {params:?} and give {results:?}"));
        }
        links.insert(id, target);
    }
    if !links.is_empty() {
        module.redirect_funcs(|func| links.get(&func).copied().unwrap_or(func));
        module.funcs.retain(|func, _| !links.contains_key(&func));
    }
    Ok(())
}
