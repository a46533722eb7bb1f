//! A progress bar for long runs on a terminal.

use std::io::IsTerminal;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use wasm_hone::Options;

/// A run that ends sooner shows no bar.
const DELAY: Duration = Duration::from_millis(500);
const STEPS: u64 = 1000;

/// Calls `run` with `options` that draw a bar, which is gone when this returns.
pub(crate) fn show<T>(options: Options, quiet: bool, run: impl FnOnce(&Options) -> T) -> T {
    if quiet || !std::io::stderr().is_terminal() {
        return run(&options);
    }
    let style = ProgressStyle::with_template("{bar:30} {percent:>3}% {elapsed:>3} {wide_msg}");
    let bar = ProgressBar::new(STEPS).with_style(style.expect("the template is valid"));
    let (start, drawn) = (Instant::now(), bar.clone());
    let result = run(&options.on_progress(move |progress| {
        let step = (progress.done * STEPS as f64) as u64;
        if step != drawn.position() && start.elapsed() > DELAY {
            drawn.set_position(step);
            drawn.set_message(progress.pass.to_owned());
        }
    }));
    bar.finish_and_clear();
    result
}
