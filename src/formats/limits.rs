//! Limits on counts and sizes. Most are the validator's, whose messages seldom state them.

use crate::Error;

/// An origin has 31 bits for its offset.
const MAX_MODULE_SIZE: usize = (1 << 31) - 1;

/// How many there may be, and of what.
pub(crate) type Count = (usize, &'static str);

// V8's limits, for modules that are past the validator's. Imports count only among memories.
pub(crate) const FUNCTIONS: Count = (1_000_000, "functions");
pub(crate) const GLOBALS: Count = (1_000_000, "globals");
pub(crate) const TAGS: Count = (1_000_000, "tags");
pub(crate) const TABLES: Count = (100_000, "tables");
pub(crate) const BODY: Count = (7_654_321, "bytes in a function's body");
pub(crate) const ELEM_ITEMS: Count = (10_000_000, "elements in a segment");
pub(crate) const IMPORTS: Count = (1_000_000, "imports");
pub(crate) const EXPORTS: Count = (1_000_000, "exports");
pub(crate) const MEMORIES: Count = (100_000, "memories");
pub(crate) const ELEMS: Count = (10_000_000, "element segments");
pub(crate) const DATA: Count = (100_000, "data segments");

/// How a message starts, and the limit that it is about.
const UNSTATED: &[(&str, &str)] = &[
    ("too many locals", "50000 locals in a function"),
    ("function params size", "1000 parameters"),
    ("function returns size", "1000 results"),
    ("struct fields size", "10000 fields in a struct"),
    ("rec group types size", "1000000 types"),
    ("catches size", "10000 handlers in a `try_table`"),
    ("resume table size", "10000 handlers in a `resume`"),
    ("number of elements is", "10000000 elements in a segment"),
    ("string size", "100000 bytes in a name, in a component"),
    ("data count section specifies too many", "100000 data segments"),
    ("effective type size", "on the types of all imports and exports, in a component"),
];

pub(crate) fn check_size(module: &[u8]) -> Result<(), Error> {
    if module.len() <= MAX_MODULE_SIZE {
        return Ok(());
    }
    Err(past_limit(
        format!("the module is too large; the limit is {MAX_MODULE_SIZE} bytes"),
        MAX_MODULE_SIZE as u64,
    ))
}

pub(crate) fn check_count(count: usize, (limit, what): Count, offset: u64) -> Result<(), Error> {
    if count <= limit {
        return Ok(());
    }
    Err(past_limit(format!("too many {what}; the limit is {limit}"), offset))
}

fn past_limit(message: String, offset: u64) -> Error {
    Error::Invalid { message, offset, function: None, is_past_limit: true }
}

/// The validator's `error` with the limit in it, if it is about one.
pub(crate) fn explain(error: &wasmparser::Error) -> Option<Error> {
    let (message, offset) = (error.message(), error.offset());
    let is_stated = message.contains("count exceeds limit of") || message.contains("cannot exceed depth");
    match UNSTATED.iter().find(|(start, _)| message.starts_with(start)) {
        Some((_, limit)) => Some(past_limit(format!("{message}; the limit is {limit}"), offset)),
        None => is_stated.then(|| past_limit(message.into(), offset)),
    }
}
