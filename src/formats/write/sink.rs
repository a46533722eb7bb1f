//! Bytes with gaps where type indices go.

use wasm_encoder::Encode;
use wasm_hone_ir::{Features, HeapType, Module, Type, TypeId};

use super::types::TypeSection;

/// What goes in a gap.
#[derive(Clone, Copy)]
pub(super) enum Gap {
    /// A type index, unsigned.
    Index(TypeId),
    /// A type index as a heap type or block type, signed.
    Heap(TypeId),
    /// The index of a function type with no parameters and this tuple as its results.
    Block(Type),
}

impl Gap {
    fn fill(self, types: &TypeSection<'_>, out: &mut Vec<u8>) {
        match self {
            Gap::Index(id) => types.index(id).encode(out),
            Gap::Heap(id) => i64::from(types.index(id)).encode(out),
            Gap::Block(tuple) => i64::from(types.block_index(tuple)).encode(out),
        }
    }
}

/// A place in a [`Sink`]: how many bytes and gaps come before it.
#[derive(Clone, Copy)]
pub(super) struct Mark(u32, u32);

#[derive(Clone, Default)]
pub(super) struct Sink {
    bytes: Vec<u8>,
    gaps: Vec<(u32, Gap)>,
}

impl Sink {
    pub(super) fn clear(&mut self) {
        self.bytes.clear();
        self.gaps.clear();
    }

    /// The length if every gap takes one byte.
    pub(super) fn len(&self) -> usize {
        self.bytes.len() + self.gaps.len()
    }

    /// The greatest length that filling the gaps can give.
    pub(super) fn len_bound(&self) -> usize {
        self.bytes.len() + self.gaps.len() * 3
    }

    pub(super) fn gaps(&self) -> impl Iterator<Item = Gap> {
        self.gaps.iter().map(|&(_, gap)| gap)
    }

    pub(super) fn into_fixed_bytes(self) -> Vec<u8> {
        self.bytes
    }

    #[inline]
    pub(super) fn byte(&mut self, byte: u8) {
        self.bytes.push(byte);
    }

    pub(super) fn raw(&mut self, bytes: &[u8]) {
        self.bytes.extend_from_slice(bytes);
    }

    /// An unsigned number; most are one byte.
    #[inline]
    pub(super) fn index(&mut self, value: u32) {
        if value < 0x80 { self.byte(value as u8) } else { self.put(&value) }
    }

    #[inline]
    pub(super) fn put(&mut self, value: &(impl Encode + ?Sized)) {
        value.encode(&mut self.bytes);
    }

    pub(super) fn gap(&mut self, gap: Gap) {
        self.gaps.push((self.bytes.len() as u32, gap));
    }

    pub(super) fn heap_type(&mut self, module: &Module, ty: Type) {
        match widen(module, ty).heap() {
            Some(HeapType::Defined(id)) => self.gap(Gap::Heap(id)),
            heap => self.byte(heap.and_then(HeapType::byte).expect("the type is a reference")),
        }
    }

    pub(super) fn value_type(&mut self, module: &Module, ty: Type) {
        match widen(module, ty) {
            Type::I32 => self.byte(0x7f),
            Type::I64 => self.byte(0x7e),
            Type::F32 => self.byte(0x7d),
            Type::F64 => self.byte(0x7c),
            Type::V128 => self.byte(0x7b),
            ty => {
                if !ty.is_nullable() || ty.defined().is_some() {
                    self.byte(if ty.is_nullable() { 0x63 } else { 0x64 });
                }
                self.heap_type(module, ty);
            }
        }
    }

    pub(super) fn block_type(&mut self, module: &Module, ty: Type) {
        match ty {
            Type::VOID => self.byte(0x40),
            _ if ty.is_tuple() => self.gap(Gap::Block(ty)),
            _ => self.value_type(module, ty),
        }
    }

    pub(super) fn mark(&self) -> Mark {
        Mark(self.bytes.len() as u32, self.gaps.len() as u32)
    }

    /// Gives the offset that each mark has once the gaps are filled. Marks must come in order.
    pub(super) fn resolver(&self, types: &TypeSection<'_>) -> impl FnMut(Mark) -> u32 {
        let (mut filling, mut filled) = (Vec::new(), 0);
        move |Mark(bytes, gaps)| {
            self.gaps[filled..gaps as usize].iter().for_each(|&(_, gap)| gap.fill(types, &mut filling));
            filled = gaps as usize;
            bytes + filling.len() as u32
        }
    }

    /// Appends the bytes to `out`, with the gaps filled.
    pub(super) fn finish(&self, types: &TypeSection<'_>, out: &mut Vec<u8>) {
        let mut written = 0;
        for &(position, gap) in &self.gaps {
            out.extend_from_slice(&self.bytes[written..position as usize]);
            written = position as usize;
            gap.fill(types, out);
        }
        out.extend_from_slice(&self.bytes[written..]);
    }
}

/// The IR knows the exact type of a `ref.func` or `ref.null` even in a module that may not name it.
#[inline]
pub(super) fn widen(module: &Module, ty: Type) -> Type {
    match ty.heap() {
        Some(heap) if !module.features.contains(Features::GC) => Type::nullable(module.types.top(heap)),
        _ => ty,
    }
}
