//! Struct and array types: class hierarchies, with or without vtables.

use wasm_hone_ir::{
    Features, Field, FuncType, GlobalId, HeapType, Id, Storage, Type, TypeDef, TypeId, TypeKind,
};

use super::items::Signature;
use super::{Generator, Slot};

#[derive(Clone)]
pub(super) struct Class {
    pub(super) ty: TypeId,
    pub(super) parent: Option<TypeId>,
    pub(super) fields: Vec<(Field, Slot)>,
    /// What field 0 holds, if the class has methods.
    pub(super) vtable: Option<Vtable>,
}

#[derive(Clone)]
pub(super) struct Vtable {
    pub(super) ty: TypeId,
    /// The signature of each method, by position in the list of signatures.
    pub(super) methods: Vec<usize>,
    pub(super) global: GlobalId,
}

pub(super) fn reference_to(ty: TypeId) -> Type {
    Type::non_null(HeapType::Defined(ty))
}

fn immutable(ty: Type) -> Field {
    Field { storage: Storage::Value(ty), mutable: false }
}

/// The members so far of the one recursion group, if the module has its classes in one.
type Group = Option<Vec<TypeDef>>;

impl Generator {
    pub(super) fn class(&self, ty: TypeId) -> Option<&Class> {
        self.classes.iter().find(|class| class.ty == ty)
    }

    /// `ty` or a supertype.
    pub(super) fn widen(&self, ty: Type) -> Type {
        let Some(heap) = ty.heap().filter(|_| self.has(Features::GC)) else { return ty };
        let wider = match heap {
            _ if self.dice.percent(40) => heap,
            HeapType::Defined(id) => match self.class(id) {
                Some(class) => {
                    let parent = class.parent.map_or(HeapType::Struct, HeapType::Defined);
                    self.dice.pick(&[parent, parent, parent, HeapType::Eq, HeapType::Any])
                }
                None if self.arrays.iter().any(|&(array, _)| array == id) => {
                    self.dice.pick(&[HeapType::Array, HeapType::Eq])
                }
                None => HeapType::Func,
            },
            HeapType::I31 | HeapType::Eq => HeapType::Any,
            _ => heap,
        };
        Type::reference(wider, ty.is_nullable() || self.dice.percent(60))
    }

    fn add_to_palette(&mut self, heap: HeapType) {
        self.palette.push(Type::reference(heap, self.dice.percent(35)));
    }

    fn declare(
        &mut self,
        group: &mut Group,
        kind: TypeKind,
        supertype: Option<TypeId>,
        is_final: bool,
    ) -> TypeId {
        let mut def = TypeDef::new(kind);
        (def.supertype, def.is_final) = (supertype, is_final);
        let Some(members) = group else { return self.types.add(def) };
        members.push(def);
        TypeId::new(self.types.id_bound() + members.len() - 1)
    }

    fn any_field(&self) -> (Field, Slot) {
        let mutable = self.dice.percent(65);
        let slot = self.slot_for(self.any_type());
        let packed = [Storage::I8, Storage::I16];
        let is_packed = slot.holds == Type::I32 && self.dice.percent(30);
        let storage = if is_packed { self.dice.pick(&packed) } else { Storage::Value(slot.declared) };
        (Field { storage, mutable }, slot)
    }

    pub(super) fn declare_classes(&mut self) {
        if self.has(Features::EXNREF) && self.dice.percent(40) {
            self.palette.push(Type::EXNREF);
        }
        if self.has(Features::REFERENCE_TYPES) && !self.style.pausable && self.dice.percent(30) {
            self.palette.push(self.dice.pick(&[Type::FUNCREF, Type::EXTERNREF]));
        }
        if !self.has(Features::GC) {
            return;
        }
        if self.has(Features::STRINGS) {
            (0..3).for_each(|_| self.add_to_palette(HeapType::String));
            self.declare_array(
                &mut None,
                (Field { storage: Storage::I16, mutable: true }, Slot::plain(Type::I32)),
            );
            self.declare_array(
                &mut None,
                (Field { storage: Storage::I8, mutable: true }, Slot::plain(Type::I32)),
            );
        }
        for heap in [HeapType::Any, HeapType::Eq, HeapType::I31] {
            if self.dice.percent(30) {
                self.add_to_palette(heap);
            }
        }
        let mut group = self.dice.percent(60).then(Vec::new);
        for _ in 0..self.dice.between(1, 7) {
            if self.dice.percent(25) && !self.classes.is_empty() {
                self.declare_array(&mut group, self.any_field());
            } else {
                self.declare_class(&mut group);
            }
        }
        if let Some(members) = group {
            _ = self.types.add_group(members);
        }
    }

    fn declare_array(&mut self, group: &mut Group, (field, slot): (Field, Slot)) {
        let ty =
            self.declare(group, TypeKind::Array(field), None, self.dice.percent(50) || !slot.holds.is_ref());
        if self.arrays.iter().all(|&(array, _)| array != ty) {
            self.arrays.push((ty, slot));
            self.add_to_palette(HeapType::Defined(ty));
        }
    }

    fn declare_class(&mut self, group: &mut Group) {
        let parent = self.dice.choose(&self.classes).filter(|_| self.dice.percent(70)).cloned();
        let mut fields = parent.as_ref().map_or(Vec::new(), |parent| parent.fields.clone());
        let inherited = parent.as_ref().and_then(|parent| parent.vtable.clone());
        let has_methods = inherited.is_some() || (parent.is_none() && self.dice.percent(45));
        let vtable = has_methods.then(|| self.declare_vtable(group, inherited));
        if let Some(vtable) = &vtable {
            let ty = reference_to(vtable.ty);
            fields.splice(..fields.len().min(1), [(immutable(ty), Slot::plain(ty))]);
        }
        // A subclass often has its own constant in an inherited field, as a class id.
        for (_, slot) in fields.iter_mut().filter(|(_, slot)| slot.usual.is_some() && self.dice.percent(50)) {
            slot.usual = Some(self.dice.bits());
        }
        fields.extend((0..self.dice.between(u32::from(parent.is_none()), 3)).map(|_| self.any_field()));
        if let Some(members) = group.as_ref().filter(|_| self.dice.percent(25)) {
            let own = reference_to(TypeId::new(self.types.id_bound() + members.len())).with_nullable(true);
            fields.push((Field { storage: Storage::Value(own), mutable: true }, Slot::plain(own)));
        }
        let parent = parent.map(|parent| parent.ty);
        let kind = TypeKind::Struct(fields.iter().map(|&(field, _)| field).collect());
        let ty = self.declare(group, kind, parent, false);
        if self.class(ty).is_none() {
            self.classes.push(Class { ty, parent, fields, vtable });
            self.add_to_palette(HeapType::Defined(ty));
        }
    }

    fn declare_vtable(&mut self, group: &mut Group, inherited: Option<Vtable>) -> Vtable {
        let mut methods = match &inherited {
            Some(vtable) if self.dice.percent(40) => return vtable.clone(),
            Some(vtable) => vtable.methods.clone(),
            None => Vec::new(),
        };
        if methods.len() < 3 && (methods.is_empty() || self.dice.percent(40)) {
            let receiver = Slot::plain(Type::non_null(HeapType::Struct));
            let mut params = vec![receiver];
            params.extend((0..self.dice.between(0, 2)).map(|_| self.slot_for(self.any_type())));
            let results: Vec<Slot> =
                (0..self.dice.between(0, 1)).map(|_| self.slot_for(self.any_type())).collect();
            let declared = |slots: &[Slot]| slots.iter().map(|slot| slot.declared).collect();
            let kind = TypeKind::Func(FuncType { params: declared(&params), results: declared(&results) });
            let ty = self.declare(group, kind, None, false);
            methods.push(self.register_signature(Signature { ty, params, results }));
        }
        let fields =
            methods.iter().map(|&method| immutable(reference_to(self.signatures[method].ty))).collect();
        let ty = self.declare(group, TypeKind::Struct(fields), inherited.map(|vtable| vtable.ty), false);
        Vtable { ty, methods, global: GlobalId::new(0) }
    }
}
