//! Every built-in pass, by name.

use crate::Pass;

const SUBJECTS: &[&[Pass]] = &[
    crate::control::PASSES,
    crate::locals::PASSES,
    crate::values::PASSES,
    crate::calls::PASSES,
    crate::sharing::PASSES,
    crate::items::PASSES,
    crate::gc::PASSES,
    crate::exceptions::PASSES,
    crate::strings::PASSES,
    crate::lowering::PASSES,
    crate::reports::PASSES,
    crate::pipelines::PASSES,
];

/// Every built-in pass, grouped by subject.
pub fn builtin_passes() -> impl Iterator<Item = &'static Pass> {
    SUBJECTS.iter().copied().flatten()
}

/// The built-in pass with this name or alias.
pub fn find_pass(name: &str) -> Option<&'static Pass> {
    builtin_passes().find(|pass| pass.answers_to(name))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_name_finds_its_own_pass() {
        for pass in builtin_passes() {
            for name in pass.aliases().iter().chain([&pass.name()]) {
                assert_eq!(find_pass(name).map(Pass::name), Some(pass.name()), "{name} is taken twice");
            }
        }
    }
}
