//! The type section: the recursion groups that are used, the most used first.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use wasm_hone_ir::{Field, IdVec, Module, Storage, Type, TypeId, TypeKind};

use super::sink::{Gap, Sink};

pub(super) struct TypeSection<'a> {
    module: &'a Module,
    /// The first member of each group to write.
    groups: Vec<TypeId>,
    indices: IdVec<TypeId, Option<u32>>,
    /// Tuples that blocks give and no function type of the module does, with their indices.
    extra: IndexMap<Type, u32, FxBuildHasher>,
}

impl<'a> TypeSection<'a> {
    pub(super) fn new<'s>(module: &'a Module, sinks: impl Iterator<Item = &'s Sink>) -> Self {
        let types = &module.types;
        let mut this = Self {
            module,
            groups: Vec::new(),
            indices: IdVec::filled(None, types.id_bound()),
            extra: IndexMap::default(),
        };
        let mut uses: IdVec<TypeId, u64> = IdVec::filled(0, types.id_bound());
        for gap in sinks.flat_map(Sink::gaps) {
            match gap {
                Gap::Index(id) | Gap::Heap(id) => uses[this.leader(id)] += 1,
                Gap::Block(tuple) => match types.find_func(&[], types.values(&tuple)) {
                    Some(id) => uses[id] += 1,
                    None => {
                        this.extra.insert(tuple, 0);
                        types
                            .values(&tuple)
                            .iter()
                            .filter_map(|ty| ty.defined())
                            .for_each(|id| uses[this.leader(id)] += 1);
                    }
                },
            }
        }
        let mut wanted: Vec<TypeId> = types.ids().filter(|&id| uses[id] > 0).collect();
        wanted.sort_by_key(|&id| std::cmp::Reverse(uses[id] * 256 / types.group(id).len() as u64));
        let mut next = 0;
        wanted.into_iter().for_each(|leader| this.place(leader, &mut next));
        this.extra.values_mut().zip(next..).for_each(|(index, next)| *index = next);
        this
    }

    fn leader(&self, id: TypeId) -> TypeId {
        self.module.types.group(id).next().unwrap_or(id)
    }

    /// Gives indices to a group, after the groups that it names.
    fn place(&mut self, leader: TypeId, next: &mut u32) {
        let types = &self.module.types;
        let mut pending = vec![(leader, false)];
        while let Some((leader, is_ready)) = pending.pop() {
            if self.indices[leader].is_some() {
                continue;
            }
            if is_ready {
                self.groups.push(leader);
                for member in types.group(leader) {
                    self.indices[member] = Some(*next);
                    *next += 1;
                }
                continue;
            }
            pending.push((leader, true));
            for member in types.group(leader) {
                types[member].for_each_reference(|named| {
                    if self.leader(named) != leader {
                        pending.push((self.leader(named), false));
                    }
                });
            }
        }
    }

    pub(super) fn index(&self, id: TypeId) -> u32 {
        self.indices[id].expect("every type that is named has been counted")
    }

    pub(super) fn block_index(&self, tuple: Type) -> u32 {
        let types = &self.module.types;
        types.find_func(&[], types.values(&tuple)).map_or_else(|| self.extra[&tuple], |id| self.index(id))
    }

    /// The types that are written, in index order.
    pub(super) fn written(&self) -> impl Iterator<Item = TypeId> {
        self.groups.iter().flat_map(|&leader| self.module.types.group(leader))
    }

    pub(super) fn encode(&self) -> Option<Sink> {
        let types = &self.module.types;
        let count = self.groups.len() + self.extra.len();
        let mut sink = Sink::default();
        sink.put(&count);
        for members in self.groups.iter().map(|&leader| types.group(leader)) {
            if members.len() != 1 {
                sink.byte(0x4e);
                sink.put(&members.len());
            }
            members.for_each(|member| self.definition(member, &mut sink));
        }
        self.extra.keys().for_each(|tuple| self.func(&[], types.values(tuple), &mut sink));
        (count > 0).then_some(sink)
    }

    fn definition(&self, id: TypeId, sink: &mut Sink) {
        let def = &self.module.types[id];
        if !def.is_final || def.supertype.is_some() {
            sink.raw(&[if def.is_final { 0x4f } else { 0x50 }, def.supertype.is_some().into()]);
            def.supertype.into_iter().for_each(|parent| sink.gap(Gap::Index(parent)));
        }
        match &def.kind {
            TypeKind::Func(func) => self.func(&func.params, &func.results, sink),
            TypeKind::Struct(fields) => {
                sink.byte(0x5f);
                sink.put(&fields.len());
                fields.iter().for_each(|&field| self.field(field, sink));
            }
            TypeKind::Array(element) => {
                sink.byte(0x5e);
                self.field(*element, sink);
            }
            TypeKind::Cont(func) => {
                sink.byte(0x5d);
                sink.gap(Gap::Heap(*func));
            }
            other => unreachable!("{other:?} has no encoding"),
        }
    }

    fn func(&self, params: &[Type], results: &[Type], sink: &mut Sink) {
        sink.byte(0x60);
        for list in [params, results] {
            sink.put(&list.len());
            list.iter().for_each(|&ty| sink.value_type(self.module, ty));
        }
    }

    fn field(&self, field: Field, sink: &mut Sink) {
        match field.storage {
            Storage::I8 => sink.byte(0x78),
            Storage::I16 => sink.byte(0x77),
            Storage::Value(ty) => sink.value_type(self.module, ty),
        }
        sink.byte(field.mutable.into());
    }
}
