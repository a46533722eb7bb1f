//! The command lines of wasm-as and wasm-dis.

use std::ffi::OsString;

/// The command line of `parse` that means what `args` mean to wasm-as.
pub(crate) fn wasm_as_args(args: Vec<OsString>) -> Vec<OsString> {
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
pub(crate) fn wasm_dis_args(args: Vec<OsString>) -> Vec<OsString> {
    command_line(&["print", "--folded"], args)
}

/// `command` and `args`, without the flags for features, since all are accepted.
fn command_line(command: &[&str], args: Vec<OsString>) -> Vec<OsString> {
    if args.iter().any(|arg| arg == "--version") {
        return vec!["--version".into()];
    }
    let is_needed =
        |arg: &OsString| !crate::commands::is_feature_flag(arg) && arg != "-q" && arg != "--quiet";
    command.iter().map(OsString::from).chain(args.into_iter().filter(is_needed)).collect()
}
