//! Evaluating a constructor ahead of time, which is no pass and so has a step of its own.

use wasm_hone_formats::{WriteOptions, write_binary};
use wasm_hone_interp::Ctors;
use wasm_hone_ir::{Item, Module};
use wasm_hone_passes::catch_panic;

use crate::check::read;
use crate::observe::protocol;

pub(crate) struct Evaluated {
    pub(crate) module: Vec<u8>,
    /// Whether any of the constructor was evaluated.
    pub(crate) has_advanced: bool,
}

/// The first exported function that the host calls only when it chooses to, and can call with zeros.
pub(crate) fn constructor(module: &Module) -> Option<&str> {
    let takes_zeros = |item| matches!(item, Item::Func(func) if !module.signature(func).params.iter().any(|ty| ty.is_non_null()));
    let export =
        module.exports.iter().find(|export| export.name != protocol::CALLBACK && takes_zeros(export.item));
    export.map(|export| export.name.as_str())
}

pub(crate) fn evaluate(binary: &[u8], fuel: u64) -> Result<Evaluated, String> {
    let mut module = read(binary)?;
    let name = constructor(&module);
    // The flag passes zeros, but also assumes answers from WASI that the fuzzer's host does not give.
    let has_wasi = module.imports().iter().any(|(import, _)| import.module.starts_with("wasi_"));
    let ctors = Ctors::new(name).keep_exports(name).ignore_external_input(!has_wasi).fuel(fuel);
    catch_panic(|| {
        let progress = ctors.evaluate(&mut module).map_err(|error| error.to_string())?;
        let has_advanced = progress.completed > 0 || progress.is_next_begun;
        Ok(Evaluated { module: write_binary(&module, &WriteOptions::default()), has_advanced })
    })?
}
