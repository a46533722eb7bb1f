//! The command lines of Binaryen's other tools, as those of our subcommands.

use std::ffi::{OsStr, OsString};

/// Turns another tool's arguments into ours.
type Translation = fn(Vec<OsString>) -> Vec<OsString>;

/// The tools of Binaryen that a subcommand stands in for, when the binary is run by their name.
pub(crate) const STAND_INS: &[(&str, Translation)] =
    &[("wasm-as", wasm_as_args), ("wasm-dis", wasm_dis_args), ("wasm-ctor-eval", wasm_ctor_eval_args)];

/// The command line of `parse` that means what `args` mean to wasm-as.
fn wasm_as_args(args: Vec<OsString>) -> Vec<OsString> {
    let (mut translated, mut args) = (Vec::new(), args.into_iter());
    while let Some(arg) = args.next() {
        let text = arg.to_str().unwrap_or_default();
        match text.split_once('=').map_or((text, None), |(flag, value)| (flag, Some(value))) {
            ("-v" | "--validate", level) => {
                let level = level.map(OsString::from).or_else(|| args.next());
                translated.extend(level.is_some_and(|level| level == "none").then(|| "--no-validate".into()));
            }
            ("--debuginfo", None) => translated.push("--debug-names".into()),
            _ => translated.push(arg),
        }
    }
    command_line(&["parse"], translated)
}

/// The command line of `print` that means what `args` mean to wasm-dis.
fn wasm_dis_args(args: Vec<OsString>) -> Vec<OsString> {
    command_line(&["print", "--folded"], args)
}

/// The command line of `ctor-eval` that means what `args` mean to wasm-ctor-eval. Flags for features
/// go, since features are detected and none is introduced.
fn wasm_ctor_eval_args(args: Vec<OsString>) -> Vec<OsString> {
    let translate = |arg: OsString| match arg.to_str() {
        Some("-ipi") => Some("--ignore-external-input".into()),
        Some(flag) if flag == "-ke" || flag.starts_with("-ke=") => {
            Some(flag.replacen("-ke", "--kept-exports", 1).into())
        }
        _ if is_feature_flag(&arg) => None,
        _ => Some(arg),
    };
    std::iter::once("ctor-eval".into()).chain(args.into_iter().filter_map(translate)).collect()
}

/// `command` and `args`, without the flags for features, since all are accepted.
fn command_line(command: &[&str], args: Vec<OsString>) -> Vec<OsString> {
    if args.iter().any(|arg| arg == "--version") {
        return vec!["--version".into()];
    }
    let is_needed = |arg: &OsString| !is_feature_flag(arg) && arg != "-q" && arg != "--quiet";
    command.iter().map(OsString::from).chain(args.into_iter().filter(is_needed)).collect()
}

/// Whether `arg` is one of the flags with which Binaryen's tools choose features.
fn is_feature_flag(arg: &OsStr) -> bool {
    arg.to_str().is_some_and(|flag| {
        matches!(flag, "-all" | "--all-features" | "-mvp" | "--mvp-features" | "--detect-features")
            || flag.starts_with("--enable-")
            || flag.starts_with("--disable-")
    })
}
