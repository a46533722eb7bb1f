//! Runs passes: function passes fused and in parallel, module passes one at a time.

mod func_context;
mod module_context;
mod pass;
mod queue;
mod settings;
mod shared;
mod stats;

pub use func_context::FuncContext;
pub use module_context::ModuleContext;
pub use pass::Pass;
pub use queue::{Outcome, Progress, Queue, Step};
pub use settings::{Levels, Settings, SizeGoal};
pub use shared::catch_panic;
pub use stats::PassStats;

/// Why passes could not be run.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A pass cannot do what it was asked to with this module.
    #[error("--{pass}: {message}")]
    #[non_exhaustive]
    Refused {
        /// The pass.
        pass: String,
        /// Why, and what to do.
        message: String,
    },
    /// A pass panicked or left the module broken: a bug in that pass.
    #[error("internal error in pass {pass}: {message}")]
    #[non_exhaustive]
    Internal {
        /// The pass.
        pass: String,
        /// What went wrong, and in which function if that is known.
        message: String,
    },
}
