//! The order of private types, and their recursion groups.

use std::cmp::Reverse;

use wasm_hone_ir::{Field, HeapType, Id, IdVec, Storage, Type, TypeDef, TypeId, TypeKind, Types, deeper};

type Definitions = IdVec<TypeId, Option<TypeDef>>;

/// How many types have a one-byte index.
const SHORT_INDICES: usize = 128;

/// Orders `members` with supertypes first. The most used come before all others, which keep their
/// order.
pub(super) fn by_use(
    defs: &Definitions,
    members: &[TypeId],
    uses: Option<&IdVec<TypeId, u32>>,
) -> Vec<TypeId> {
    let mut hottest = Vec::new();
    if let Some(uses) = uses {
        hottest = members.to_vec();
        hottest.sort_by_key(|&id| Reverse(uses[id]));
        hottest.truncate(SHORT_INDICES);
    }
    let mut is_waiting = IdVec::filled(false, defs.values().len());
    members.iter().for_each(|&id| is_waiting[id] = true);
    let mut order = Vec::with_capacity(members.len());
    for &id in hottest.iter().chain(members) {
        let start = order.len();
        let ancestry = std::iter::successors(Some(id), |&id| defs[id].as_ref()?.supertype);
        order.extend(ancestry.take_while(|&id| std::mem::take(&mut is_waiting[id])));
        order[start..].reverse();
    }
    order
}

/// Splits `members` into the sets that refer to each other, each after those that it refers to.
pub(super) fn minimal_groups(defs: &Definitions, members: &[TypeId]) -> Vec<Vec<TypeId>> {
    let mut search = Components {
        defs,
        lowest: IdVec::filled(DONE, defs.values().len()),
        stack: Vec::new(),
        groups: Vec::new(),
    };
    members.iter().for_each(|&id| search.lowest[id] = UNSEEN);
    members.iter().for_each(|&id| search.visit(id));
    let depth = |id: TypeId| std::iter::successors(Some(id), |&id| defs[id].as_ref()?.supertype).count();
    search.groups.iter_mut().for_each(|group| group.sort_by_cached_key(|&id| (depth(id), id)));
    search.groups
}

const UNSEEN: usize = usize::MAX - 1;
const DONE: usize = usize::MAX;

/// Tarjan's search for strongly connected components.
struct Components<'a> {
    defs: &'a Definitions,
    /// The lowest position on the stack that each type reaches.
    lowest: IdVec<TypeId, usize>,
    stack: Vec<TypeId>,
    groups: Vec<Vec<TypeId>>,
}

impl Components<'_> {
    fn visit(&mut self, id: TypeId) {
        let (UNSEEN, Some(def)) = (self.lowest[id], &self.defs[id]) else { return };
        let position = self.stack.len();
        self.lowest[id] = position;
        self.stack.push(id);
        def.for_each_reference(|named| {
            deeper(|| self.visit(named));
            self.lowest[id] = self.lowest[id].min(self.lowest[named]);
        });
        if self.lowest[id] == position {
            let group = self.stack.split_off(position);
            group.iter().for_each(|&member| self.lowest[member] = DONE);
            self.groups.push(group);
        }
    }
}

/// What is known of a group in the new store.
#[derive(Clone, Copy, Default)]
pub(super) struct Placed {
    must_differ: bool,
    /// How many brands have been used to tell other groups from this one.
    brands: usize,
}

/// Adds a group and returns its first id. If it equals an earlier one, and either must differ from
/// all others, it gets an extra member that tells them apart.
pub(super) fn add_distinct(
    store: &mut Types,
    members: Vec<TypeDef>,
    must_differ: bool,
    placed: &mut IdVec<TypeId, Placed>,
) -> TypeId {
    let next = TypeId::new(store.id_bound());
    let mut add = |members: Vec<TypeDef>| store.add_group(members).next().expect("a group has members");
    let plain = add(members.clone());
    let mut first = plain;
    while first != next && (must_differ || placed.entry(first).must_differ) {
        first = add(members.iter().cloned().chain([brand(placed.entry(plain).brands)]).collect());
        placed[plain].brands += 1;
    }
    placed.entry(first).must_differ |= must_differ;
    first
}

/// The shortest types, in order: a struct with one field for each digit of `number`.
fn brand(mut number: usize) -> TypeDef {
    const VALUES: [Type; 8] = [
        Type::I32,
        Type::I64,
        Type::F32,
        Type::F64,
        Type::ANYREF,
        Type::FUNCREF,
        Type::EXTERNREF,
        Type::nullable(HeapType::Eq),
    ];
    let mut fields = Vec::new();
    while number > 0 {
        number -= 1;
        fields.push(Field {
            storage: Storage::Value(VALUES[number / 2 % VALUES.len()]),
            mutable: number % 2 == 1,
        });
        number /= 2 * VALUES.len();
    }
    TypeDef::new(TypeKind::Struct(fields))
}
