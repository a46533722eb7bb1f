//! Makes a failing case small, and finds the passes that it needs.

use wasm_hone_formats::print_text;
use wasm_hone_passes::find_pass;

use crate::check::{Case, Fault};

/// A failure, reduced.
pub(crate) struct Diagnosis {
    case: Case,
    message: String,
    /// The passes without any one of which the case does not fail.
    culprits: Vec<&'static str>,
}

/// How a case fails, if it does.
pub(crate) type Test<'a> = &'a dyn Fn(&Case) -> Option<(Fault, String)>;

/// Reduces `case`, which `test` says has `fault`.
pub(crate) fn diagnose(mut case: Case, fault: Fault, test: Test<'_>) -> Diagnosis {
    let fails = |case: &Case| test(case).is_some_and(|(found, _)| found == fault);
    let changed_by = |case: &Case| case.check().changed_by;
    drop_flags(&mut case, &fails);
    reduce_module(&mut case, &fails);
    // A pass that is skipped can give another its turn, so this goes on until none can be.
    let mut needed: Vec<&'static str> = Vec::new();
    while let Some(pass) = changed_by(&case).into_iter().find(|pass| !needed.contains(pass)) {
        case.flags.push(format!("--skip-pass={pass}"));
        // The host counts on what a pass does to the interface.
        if find_pass(pass).is_none_or(|pass| !pass.preserves_behaviour()) || !fails(&case) {
            case.flags.pop();
            needed.push(pass);
        }
    }
    reduce_module(&mut case, &fails);
    drop_flags(&mut case, &fails);
    let message = test(&case).map_or(String::new(), |(_, message)| message);
    Diagnosis { case, message, culprits: needed }
}

fn drop_flags(case: &mut Case, fails: &dyn Fn(&Case) -> bool) {
    for index in (0..case.flags.len()).rev() {
        let flag = case.flags.remove(index);
        // Verifying after each pass is what names the pass that breaks the IR.
        if flag == "--verify-each" || !fails(case) {
            case.flags.insert(index, flag);
        }
    }
}

fn reduce_module(case: &mut Case, fails: &dyn Fn(&Case) -> bool) {
    let test = |module: &[u8]| fails(&Case { module: module.to_vec(), ..case.clone() });
    let reduced = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
        wasm_hone_reduce::reduce(&case.module, test)
    }));
    // The reducer needs the reader and the writer, which may be what fails.
    if let Ok(Ok(module)) = reduced {
        case.module = module;
    }
}

impl Diagnosis {
    /// What went wrong, as comments, and how to see it again.
    pub(crate) fn header(&self) -> String {
        let flags = self.case.flags.join(" ");
        let mut lines = vec![
            format!("{PROFILE}{}", self.case.profile.name()),
            format!("{SEED}{}", self.case.seed),
            format!("{FLAGS}{flags}"),
        ];
        lines.extend(
            (!self.culprits.is_empty()).then(|| format!("passes at fault: {}", self.culprits.join(", "))),
        );
        lines.extend(self.message.lines().map(str::to_owned));
        lines.iter().map(|line| format!(";; {line}\n")).collect()
    }

    /// The header and the module as text; or the binary, if it cannot be printed.
    pub(crate) fn file(&self) -> (&'static str, Vec<u8>) {
        match print_text(&self.case.module, true) {
            Ok(text) => ("wat", (self.header() + &text).into_bytes()),
            Err(_) => ("wasm", self.case.module.clone()),
        }
    }
}

pub(crate) const PROFILE: &str = "profile: ";
pub(crate) const SEED: &str = "seed: ";
pub(crate) const FLAGS: &str = "flags: ";
