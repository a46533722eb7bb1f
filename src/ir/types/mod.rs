//! Value types, defined types, and the store that canonicalizes them.

mod defined;
mod store;
mod subtyping;
mod value;

pub use defined::{Field, FuncType, Storage, TypeDef, TypeKind};
pub use store::Types;
pub use value::{HeapType, Type};
