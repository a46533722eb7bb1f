//! What environment variables choose.

use std::num::NonZeroUsize;

use rayon::ThreadPoolBuilder;
use wasm_hone::{Options, Pass};

use crate::failure::{Failure, Result};

fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok().filter(|value| !value.is_empty())
}

/// The options that flags add to, for every command that optimizes.
pub(crate) fn base_options() -> Options {
    let options =
        Options::new().verify_each(variable("WASM_HONE_VERIFY_EACH").is_some_and(|value| value != "0"));
    planted_bug().into_iter().fold(options, Options::custom_pass)
}

/// A broken pass, with which tests see how a bug is reported. A release build has none.
fn planted_bug() -> Option<Pass> {
    match variable("WASM_HONE_PLANT_BUG").filter(|_| cfg!(debug_assertions))?.as_str() {
        "panic" => Some(Pass::function_with("planted", |_, _| panic!("as planted"))),
        "invalid" => Some(Pass::function_with("planted", |_, body| {
            let stray = body.i32_const(0);
            body.set_operands(body.root(), &[stray]);
            true
        })),
        _ => None,
    }
}

/// A pool of as many threads as a flag asks for, or else `BINARYEN_CORES`, or else one per core.
pub(crate) fn thread_pool(by_flag: Option<NonZeroUsize>) -> Result<ThreadPoolBuilder> {
    let threads = match (by_flag, variable("BINARYEN_CORES")) {
        (Some(threads), _) => threads.get(),
        // As in wasm-opt, 0 asks for no parallel work.
        (None, Some(value)) => value.trim().parse::<usize>().map(|cores| cores.max(1)).map_err(|_| {
            Failure::new(format!("BINARYEN_CORES must be a number of threads, not `{value}`"))
        })?,
        (None, None) => return Ok(ThreadPoolBuilder::new()),
    };
    Ok(ThreadPoolBuilder::new().num_threads(threads))
}
