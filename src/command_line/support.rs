//! What becomes of each option and pass of wasm-opt 132.
//!
//! A name that the flag table or the pass registry has is implemented. The lists here decide for
//! the others, so a new pass needs no change to them.

use wasm_hone_passes::find_pass;

use super::{features, find_flag, unknown_flag};
use crate::{Error, Options, Pass};

/// What wasm-hone does with one of wasm-opt's flags.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Support {
    /// It has the meaning that it has in wasm-opt.
    Implemented,
    /// It runs this pass, which does its job.
    CoveredBy(&'static str),
    /// It is accepted in silence, since what it asks for holds anyway.
    NotNeeded,
    /// It is skipped with a warning, since the module behaves the same without it.
    Skipped,
    /// It is an error.
    Refused,
}

/// Passes that only optimize, and so can be skipped.
const OPTIMIZATIONS: &str = "\
    abstract-type-refining avoid-reinterprets cfp cfp-reftest coalesce-locals coalesce-locals-learning \
    code-folding code-pushing const-hoisting constraint-analysis dae dae-optimizing dae2 dce dfo directize \
    discard-global-effects duplicate-function-elimination duplicate-import-elimination flatten \
    generate-global-effects global-refining gsi gsi-desc-cast gto gufa gufa-cast-all gufa-optimizing \
    heap-store-optimization heap2local inline-main inlining inlining-optimizing licm local-cse \
    local-subtyping memory-packing merge-blocks merge-j2cl-itables merge-locals merge-similar-functions \
    minimize-rec-groups monomorphize monomorphize-always name-types no-full-inline no-inline \
    no-partial-inline once-reduction optimize-added-constants optimize-added-constants-propagate \
    optimize-casts optimize-for-js optimize-instructions optimize-j2cl pick-load-signs precompute \
    precompute-propagate propagate-debug-locs propagate-globals-globally remove-unused-brs \
    remove-unused-module-elements remove-unused-names remove-unused-nonfunction-module-elements \
    remove-unused-types reorder-functions reorder-functions-by-name reorder-globals reorder-locals \
    reorder-types rereloop roundtrip rse signature-pruning signature-refining simplify-globals \
    simplify-globals-optimizing simplify-locals simplify-locals-nonesting simplify-locals-nostructure \
    simplify-locals-notee simplify-locals-notee-nostructure ssa ssa-nomerge string-gathering \
    tuple-optimization type-finalizing type-merging type-refining type-refining-gufa type-ssa \
    type-unfinalizing unsubtyping untee vacuum";

/// Passes that change the interface or behaviour, or that print, and so are never skipped.
const OTHER_PASSES: &str = "\
    alignment-lowering asyncify dealign denan dwarfdump emit-target-features enclose-world \
    extract-function extract-function-index fpcast-emu func-metrics generate-dyncalls \
    generate-i64-dyncalls i64-to-i32-lowering instrument-branch-hints instrument-locals instrument-memory \
    intrinsic-lowering legalize-and-prune-js-interface legalize-js-interface limit-segments \
    llvm-memory-copy-fill-lowering llvm-nontrapping-fptoint-lowering log-execution make-shared-objects \
    mark-js-called memory64-lowering metrics minify-imports minify-imports-and-exports \
    minify-imports-and-exports-and-modules multi-memory-lowering multi-memory-lowering-with-bounds-checks \
    nm poppify post-emscripten print print-boundary print-call-graph print-features print-full \
    print-function-map print-minified remove-exports remove-imports remove-memory remove-memory-init \
    remove-non-js-ops remove-relaxed-simd safe-heap separate-data-segments set-globals signext-lowering \
    souperify souperify-single-use spill-pointers stack-check string-lifting string-lowering \
    string-lowering-magic-imports string-lowering-magic-imports-assert strip strip-debug strip-dwarf \
    strip-eh strip-producers strip-target-features strip-toolchain-annotations stub-unsupported-js \
    symbolmap table64-lowering trace-calls translate-to-exnref translate-to-new-eh trap-mode-clamp \
    trap-mode-js";

/// Options that the flag table does not have, with their spellings.
const OPTIONS: &[Unimplemented] = &[
    Unimplemented("--detect-features --generate-stack-ir --no-validation -n", Support::NotNeeded),
    Unimplemented("--ignore-implicit-traps -iit --preserve-type-order --debug -d", Support::Skipped),
    Unimplemented(
        "--fuzz-exec-before -feh --fuzz-exec-second --extra-fuzz-command -efc \
         --translate-to-fuzz -ttf --initial-fuzz -if --fuzz-passes -fp --no-fuzz-memory --no-fuzz-oob \
         --fuzz-preserve-imports-exports --fuzz-against-js --fuzz-import --emit-spec-wrapper \
         --emit-wasm2c-wrapper -esw --experimental-poppy --print-stack-ir",
        Support::Refused,
    ),
];

fn lists(list: &str, name: &str) -> bool {
    list.split(' ').any(|listed| listed == name)
}

/// Options that are treated alike.
pub(super) struct Unimplemented(&'static str, Support);

impl Unimplemented {
    pub(super) fn apply(&self, flag: &str, options: &mut Options) -> Result<(), Error> {
        match self.1 {
            Support::Refused => return Err(refused(flag)),
            Support::Skipped => options.warn_skipped(flag),
            _ => {}
        }
        Ok(())
    }
}

pub(super) fn find_option(flag: &str) -> Option<&'static Unimplemented> {
    OPTIONS.iter().find(|options| lists(options.0, flag))
}

fn refused(flag: &str) -> Error {
    Error::argument(format!(
        "wasm-hone does not implement wasm-opt's {flag}, and skipping it would not give what you asked for; \
         leave it out, or run wasm-opt for this step"
    ))
}

/// What a pass's name stands for.
pub(crate) enum Resolved {
    Pass(Pass),
    Skipped,
}

pub(crate) fn resolve_pass(name: &str, registered: &[Pass]) -> Result<Resolved, Error> {
    match registered.iter().rfind(|pass| pass.answers_to(name)).or_else(|| find_pass(name)) {
        Some(pass) => Ok(Resolved::Pass(pass.clone())),
        None if lists(OPTIMIZATIONS, name) => Ok(Resolved::Skipped),
        None if lists(OTHER_PASSES, name) => Err(refused(&format!("--{name}"))),
        None => Err(unknown_flag(&format!("--{name}"), registered)),
    }
}

/// The names of wasm-opt's passes that are accepted whether or not they are implemented.
pub(super) fn accepted_passes() -> impl Iterator<Item = &'static str> {
    OPTIMIZATIONS.split(' ')
}

/// What becomes of `flag`, such as `--vacuum` or `-tnh`; nothing if it is unknown.
pub fn support(flag: &str) -> Option<Support> {
    if find_flag(flag).is_some() {
        return Some(Support::Implemented);
    }
    if let Some(switch) = features::Switch::parse(flag) {
        return Some(if switch.has_effect() { Support::Implemented } else { Support::NotNeeded });
    }
    if let Some(options) = find_option(flag) {
        return Some(options.1);
    }
    let name = flag.strip_prefix("--")?;
    match find_pass(name) {
        Some(pass) if pass.name() == name => Some(Support::Implemented),
        Some(pass) => Some(Support::CoveredBy(pass.name())),
        None if lists(OPTIMIZATIONS, name) => Some(Support::Skipped),
        None => lists(OTHER_PASSES, name).then_some(Support::Refused),
    }
}
