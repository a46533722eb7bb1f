//! Makes a module small while a test still holds for it.
//!
//! This crate is a part of `wasm-hone`, and has no stable API.
//!
//! ```
//! use wasm_hone_formats::{parse_text, print_text};
//!
//! let input = parse_text(br#"(module
//!   (func (export "a") (result i32) (i32.add (i32.const 1) (i32.popcnt (i32.const 2))))
//!   (func (export "b") (result f32) (f32.const 3)))"#)?;
//! let has_popcnt = |bytes: &[u8]| print_text(bytes, false).is_ok_and(|text| text.contains("i32.popcnt"));
//! let reduced = print_text(&wasm_hone_reduce::reduce(&input, has_popcnt)?, false)?;
//! assert!(reduced.contains("i32.popcnt") && !reduced.contains("i32.add") && !reduced.contains("f32"));
//! # Ok::<(), wasm_hone_formats::Error>(())
//! ```

mod code;
mod items;

use wasm_hone_formats::{Error, ReadOptions, WriteOptions, read_binary, validate, write_binary};
use wasm_hone_ir::{Features, Module, verify};

/// Reduces the binary module `input`, for which `is_interesting` holds.
///
/// The test sees only valid binaries, each smaller than the last that it accepted. The result is
/// the last that it accepted, or `input` if it accepted none.
///
/// # Errors
/// If `input` is not a valid core module.
pub fn reduce(input: &[u8], mut is_interesting: impl FnMut(&[u8]) -> bool) -> Result<Vec<u8>, Error> {
    let module = read_binary(input, &ReadOptions::default())?.module;
    let mut reducer = Reducer { module, best: input.to_vec(), test: &mut is_interesting, keeps_names: true };
    loop {
        let before = reducer.best.len();
        items::reduce(&mut reducer);
        code::reduce(&mut reducer);
        if reducer.best.len() == before {
            break;
        }
    }
    reducer.keeps_names = false;
    reducer.attempt(|_| {});
    Ok(reducer.best)
}

struct Reducer<'a> {
    /// The smallest module so far, and its bytes.
    module: Module,
    best: Vec<u8>,
    test: &'a mut dyn FnMut(&[u8]) -> bool,
    keeps_names: bool,
}

impl Reducer<'_> {
    /// Keeps `edit` if the result is valid, smaller and interesting.
    fn attempt(&mut self, edit: impl FnOnce(&mut Module)) -> bool {
        let mut module = self.module.clone();
        edit(&mut module);
        if verify(&module).is_err() {
            return false;
        }
        module.funcs.iter_mut().filter_map(|(_, func)| func.body.as_mut()).for_each(|body| body.compact());
        let mut options = WriteOptions::default();
        options.names = self.keeps_names;
        let bytes = write_binary(&module, &options);
        let is_better =
            bytes.len() < self.best.len() && validate(&bytes, Features::all()).is_ok() && (self.test)(&bytes);
        if is_better {
            (self.module, self.best) = (module, bytes);
        }
        is_better
    }

    /// Applies `edit` to as many as it can of the places that `list` finds: first to large runs of
    /// them, and in the end to each alone. Returns whether any edit was kept.
    fn sweep<P>(&mut self, list: impl Fn(&Module) -> Vec<P>, edit: impl Fn(&mut Module, &[P])) -> bool {
        let (before, mut places) = (self.best.len(), list(&self.module));
        let mut run = places.len();
        while run > 0 {
            let mut start = 0;
            while start < places.len() {
                let end = places.len().min(start + run);
                if self.attempt(|module| edit(module, &places[start..end])) {
                    places = list(&self.module);
                } else {
                    start = end;
                }
            }
            run = if run == 1 { 0 } else { run.div_ceil(4) };
        }
        self.best.len() < before
    }
}
