//! `--fuzz-exec`: runs the input and the output in the interpreter, and compares them.

use wasm_hone_formats as formats;
use wasm_hone_interp::{Bounds, Comparison, compare};
use wasm_hone_ir::Module;

use super::Optimized;
use crate::{Error, Options};

/// The calls and turns of loops that each call to an export may take.
const FUEL: u64 = 10_000_000;

pub(super) fn check(
    before: &Module,
    output: &[u8],
    options: &Options,
    optimized: &mut Optimized,
) -> Result<(), Error> {
    let after = formats::read_binary(output, &Default::default())
        .map_err(|error| Error::internal(format!("the output cannot be read back: {error}")))?;
    let mut bounds = Bounds::default();
    bounds.fuel = FUEL;
    match compare(before, &after.module, bounds) {
        Comparison::Same { calls, .. } => {
            optimized.printed += &format!("[fuzz-exec] {calls} calls gave the same results\n")
        }
        Comparison::Inconclusive(why) => {
            optimized.warn([format!("--fuzz-exec could not compare everything: {why}")])
        }
        Comparison::Different(how) => return Err(difference(&how, options)),
        other => return Err(Error::internal(format!("--fuzz-exec: {other:?}"))),
    }
    Ok(())
}

/// A difference is a bug, unless a flag allows one.
fn difference(how: &str, options: &Options) -> Error {
    let settings = &options.settings;
    let assumptions = [
        ("traps-never-happen", settings.traps_never_happen),
        ("fast-math", settings.fast_math),
        ("closed-world", settings.closed_world),
        ("low-memory-unused", settings.low_memory_unused),
        ("zero-filled-memory", settings.zero_filled_memory),
    ];
    let assumed = assumptions.into_iter().filter_map(|(flag, is_on)| is_on.then_some(flag));
    match options.passes_changing_behaviour().chain(assumed).collect::<Vec<_>>().join(" or --") {
        flags if flags.is_empty() => Error::internal(format!("the output behaves differently: {how}")),
        flags => Error::Refused {
            pass: "fuzz-exec".into(),
            message: format!("the output behaves differently, which --{flags} may explain: {how}"),
        },
    }
}
