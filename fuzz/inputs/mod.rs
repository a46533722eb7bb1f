//! Where modules come from, besides the generator.

mod lit;
mod mutate;
mod smith;

pub(crate) use lit::LitTests;
pub(crate) use smith::smith;
