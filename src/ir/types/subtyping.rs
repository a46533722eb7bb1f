//! The subtype relation, and bounds in it.

use crate::{HeapType, Type, TypeKind, Types};

impl Types {
    /// The type directly above `heap`. Tops have none, and bottoms no single one.
    pub fn parent(&self, heap: HeapType) -> Option<HeapType> {
        Some(match heap {
            HeapType::Defined(id) => match (self[id].supertype, &self[id].kind) {
                (Some(parent), _) => HeapType::Defined(parent),
                (None, TypeKind::Func(_)) => HeapType::Func,
                (None, TypeKind::Struct(_)) => HeapType::Struct,
                (None, TypeKind::Array(_)) => HeapType::Array,
                (None, TypeKind::Cont(_)) => HeapType::Cont,
            },
            HeapType::Struct | HeapType::Array | HeapType::I31 => HeapType::Eq,
            HeapType::Eq => HeapType::Any,
            HeapType::String => HeapType::Extern,
            _ => return None,
        })
    }

    fn ancestry(&self, heap: HeapType) -> impl Iterator<Item = HeapType> + '_ {
        std::iter::successors(Some(heap), |&heap| self.parent(heap))
    }

    /// The top of the hierarchy that `heap` is in.
    pub fn top(&self, heap: HeapType) -> HeapType {
        match heap {
            HeapType::None => HeapType::Any,
            HeapType::NoFunc => HeapType::Func,
            HeapType::NoExtern => HeapType::Extern,
            HeapType::NoExn => HeapType::Exn,
            HeapType::NoCont => HeapType::Cont,
            _ => self.ancestry(heap).last().unwrap_or(heap),
        }
    }

    /// The bottom of the hierarchy that `heap` is in.
    pub fn bottom(&self, heap: HeapType) -> HeapType {
        match self.top(heap) {
            HeapType::Func => HeapType::NoFunc,
            HeapType::Extern => HeapType::NoExtern,
            HeapType::Exn => HeapType::NoExn,
            HeapType::Cont => HeapType::NoCont,
            _ => HeapType::None,
        }
    }

    /// Whether every `sub` is a `sup`.
    pub fn is_heap_subtype(&self, sub: HeapType, sup: HeapType) -> bool {
        if sub.is_bottom() { self.bottom(sup) == sub } else { self.ancestry(sub).any(|heap| heap == sup) }
    }

    /// Whether a `sub` can stand where a `sup` is expected.
    #[inline]
    pub fn is_subtype(&self, sub: Type, sup: Type) -> bool {
        sub == sup || self.is_proper_subtype(sub, sup)
    }

    fn is_proper_subtype(&self, sub: Type, sup: Type) -> bool {
        if let (Some(sub_heap), Some(sup_heap)) = (sub.heap(), sup.heap()) {
            return (sup.is_nullable() || !sub.is_nullable()) && self.is_heap_subtype(sub_heap, sup_heap);
        }
        if sub.is_tuple() && sup.is_tuple() {
            return self.are_subtypes(self.values(&sub), self.values(&sup));
        }
        sub == Type::NEVER
    }

    /// Whether the lists are as long, and each of `subs` is a subtype of its counterpart.
    pub fn are_subtypes(&self, subs: &[Type], sups: &[Type]) -> bool {
        subs.len() == sups.len() && subs.iter().zip(sups).all(|(&sub, &sup)| self.is_subtype(sub, sup))
    }

    /// The least type that both are subtypes of. Two tuples have one only if either holds the other.
    pub fn join(&self, a: Type, b: Type) -> Option<Type> {
        if self.is_subtype(a, b) {
            return Some(b);
        }
        if self.is_subtype(b, a) {
            return Some(a);
        }
        let (a_heap, b_heap) = (a.heap()?, b.heap()?);
        let heap = if self.is_heap_subtype(a_heap, b_heap) {
            b_heap
        } else {
            self.ancestry(a_heap).find(|&heap| self.is_heap_subtype(b_heap, heap))?
        };
        Some(Type::reference(heap, a.is_nullable() || b.is_nullable()))
    }

    /// The type of the references that are both an `a` and a `b`, which share a hierarchy.
    pub fn meet(&self, a: Type, b: Type) -> Type {
        let (Some(a_heap), Some(b_heap)) = (a.heap(), b.heap()) else { return a };
        let heap = if self.is_heap_subtype(a_heap, b_heap) {
            a_heap
        } else if self.is_heap_subtype(b_heap, a_heap) {
            b_heap
        } else {
            self.bottom(a_heap)
        };
        Type::reference(heap, a.is_nullable() && b.is_nullable())
    }

    /// The type of a null in the hierarchy of the reference `ty`.
    pub fn null_type(&self, ty: Type) -> Type {
        ty.heap().map_or(ty, |heap| Type::nullable(self.bottom(heap)))
    }
}
