//! What the targets share.

pub mod checks;

/// Coverage must come from the thread that has the input.
pub fn use_one_thread() {
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global().unwrap();
}
