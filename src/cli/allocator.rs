//! The binary's memory allocator.

use libmimalloc_sys::{mi_option_set, mi_option_t};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// `mi_option_purge_delay`, which the bindings do not name.
const PURGE_DELAY: mi_option_t = libmimalloc_sys::mi_option_use_numa_nodes - 1;

/// Gives freed pages back after 10 ms. The default delay is longer than most runs, and costs 8 to
/// 19% more peak memory for no gain in time. Call it before any thread starts.
#[allow(unsafe_code)]
pub(crate) fn return_memory_soon() {
    // SAFETY: the call is unsafe only in not being thread-safe, and there is no other thread yet.
    unsafe { mi_option_set(PURGE_DELAY, 10) }
}
