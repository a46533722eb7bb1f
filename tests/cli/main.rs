//! The binary and the library, used as a build would use them.

mod arguments;
mod bad_input;
mod builder;
mod components;
mod determinism;
mod library;
mod manual;
mod recipes;
mod reduce;
#[cfg(unix)]
mod safe_output;
mod sandbox;
mod setup;
mod toolbox;
