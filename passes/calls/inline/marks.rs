//! Marks functions, by name, as not to be inlined. `*` in the pattern matches any text.
//!
//! ```text
//! wasm-hone in.wasm '--no-inline=*<noInline>*' -O3 -o out.wasm
//! ```

use wasm_hone_ir::{FuncHints, Module};

use crate::{Error, ModuleContext, Pass};

pub(crate) const NO_INLINE: Pass =
    Pass::module("no-inline", "Never inlines the functions whose names match =PATTERN", |cx, module| {
        mark(cx, module, FuncHints::NO_FULL_INLINE | FuncHints::NO_PARTIAL_INLINE)
    });

pub(crate) const NO_FULL_INLINE: Pass = Pass::module(
    "no-full-inline",
    "Inlines at most the guards of functions that match =PATTERN",
    |cx, module| mark(cx, module, FuncHints::NO_FULL_INLINE),
);

pub(crate) const NO_PARTIAL_INLINE: Pass = Pass::module(
    "no-partial-inline",
    "Inlines functions that match =PATTERN whole or not at all",
    |cx, module| mark(cx, module, FuncHints::NO_PARTIAL_INLINE),
);

fn mark(cx: &ModuleContext<'_>, module: &mut Module, hints: FuncHints) -> Result<bool, Error> {
    let pattern = cx.argument().ok_or_else(|| {
        cx.refuse("needs a pattern of function names after `=`, in which `*` matches any text")
    })?;
    for (_, func) in module.funcs.iter_mut() {
        if matches(pattern, func.name.as_deref().unwrap_or("")) {
            func.hints |= hints;
        }
    }
    Ok(false)
}

fn matches(pattern: &str, name: &str) -> bool {
    let Some((prefix, pattern)) = pattern.split_once('*') else { return pattern == name };
    let (middle, suffix) = pattern.rsplit_once('*').unwrap_or(("", pattern));
    let between = name.strip_prefix(prefix).and_then(|rest| rest.strip_suffix(suffix));
    between
        .and_then(|rest| middle.split('*').try_fold(rest, |rest, part| Some(rest.split_once(part)?.1)))
        .is_some()
}

#[cfg(test)]
mod tests {
    use super::matches;

    #[test]
    fn a_star_matches_any_text() {
        for (pattern, name) in [("*", ""), ("a*", "a"), ("*<x>*", "f <x> g"), ("a*b*c", "abbc"), ("f", "f")] {
            assert!(matches(pattern, name), "{pattern} {name}");
        }
        for (pattern, name) in [("f", "ff"), ("a*a", "a"), ("*b*a*", "ab"), ("*a", "ab")] {
            assert!(!matches(pattern, name), "{pattern} {name}");
        }
    }
}
