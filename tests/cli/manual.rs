//! Keeps the manual true. scripts/update-docs rewrites its tables.

use std::fs;
use std::path::Path;
use std::process::Command;

use wasm_hone::Options;
use wasm_hone::command_line::{CommandLine, Support, flags, support};
use wasm_hone::passes::builtin_passes;

/// The spellings of each flag in `wasm-opt --help`, one flag a line.
const WASM_OPT_FLAGS: &str = include_str!("wasm-opt-132.txt");

const START: &str = "<!-- scripts/update-docs writes from here -->\n";
const END: &str = "<!-- to here -->\n";

fn assert_page_has(page: &str, generated: &str) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs").join(page);
    let text = fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
    let (before, rest) = text.split_once(START).expect("the page has its marks");
    let (current, after) = rest.split_once(END).expect("the page has its marks");
    if std::env::var_os("WASM_HONE_UPDATE_DOCS").is_some() {
        fs::write(path, [before, START, generated, END, after].concat()).unwrap();
    } else {
        assert!(current == generated, "docs/{page} is out of date; run scripts/update-docs");
    }
}

fn code_list(words: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    words.into_iter().map(|word| format!("`{}`", word.as_ref())).collect::<Vec<_>>().join(", ")
}

#[test]
fn the_table_of_flags() {
    let mut tables = String::new();
    for group in flags().chunk_by(|a, b| a.group() == b.group()) {
        tables += &format!("\n| {} | |\n| --- | --- |\n", group[0].group());
        for flag in group {
            let long = [Some(flag.name()), flag.value()].into_iter().flatten().collect::<Vec<_>>().join(" ");
            tables += &format!(
                "| {} | {} |\n",
                code_list(flag.short().into_iter().chain([&*long])),
                flag.summary()
            );
        }
    }
    assert_page_has("command-line.md", &(tables + "\n"));
}

#[test]
fn the_table_of_passes() {
    let mut passes: Vec<_> = builtin_passes().collect();
    passes.sort_by_key(|pass| pass.name());
    let mut tables = String::new();
    for (preserves, heading) in
        [(true, "Passes that keep behaviour"), (false, "Passes that change the interface or behaviour")]
    {
        tables += &format!("\n## {heading}\n\n| pass | what it does | also named |\n| --- | --- | --- |\n");
        for pass in passes.iter().filter(|pass| pass.preserves_behaviour() == preserves) {
            let summary = pass.summary().replace('|', "\\|");
            tables += &format!("| `--{}` | {summary} | {} |\n", pass.name(), code_list(pass.aliases()));
        }
    }
    assert_page_has("passes.md", &(tables + "\n"));
}

#[test]
fn the_table_of_wasm_opt_flags() {
    let mut table = String::from("\n| flag | status |\n| --- | --- |\n");
    for line in WASM_OPT_FLAGS.lines() {
        let name = line.split(' ').next().unwrap();
        let status = match support(name).unwrap_or_else(|| panic!("{name} has no status")) {
            Support::Implemented => "implemented".into(),
            Support::CoveredBy(pass) => format!("covered by `--{pass}`"),
            Support::NotNeeded => "not needed".into(),
            Support::Skipped => "skipped".into(),
            Support::Refused => "refused".into(),
            other => panic!("the manual has no words for {other:?}"),
        };
        table += &format!("| {} | {status} |\n", code_list(line.split(' ')));
    }
    assert_page_has("wasm-opt.md", &(table + "\n"));
}

#[test]
fn each_wasm_opt_flag_does_what_its_status_says() {
    for line in WASM_OPT_FLAGS.lines() {
        let status = support(line.split(' ').next().unwrap());
        for flag in line.split(' ') {
            // The second word is the flag's value if it takes one, and else the input.
            let reads_file = line.starts_with("--input-source-map");
            let parsed = CommandLine::parse(Options::new(), [flag, if reads_file { file!() } else { "1" }]);
            if status == Some(Support::Refused) {
                assert!(
                    parsed.is_err_and(|error| error.to_string().contains("does not implement")),
                    "{flag}"
                );
                continue;
            }
            let result = wasm_hone::optimize(b"(module)", &parsed.expect(flag).options);
            let warns =
                result.is_ok_and(|output| output.warnings.iter().any(|text| text.contains("is skipped")));
            assert_eq!(warns, status == Some(Support::Skipped), "{flag}");
        }
    }
}

/// Running the README's `cargo run` would build everything again; scripts/check-install does that.
#[test]
fn cargo_run_means_the_optimizer() {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["metadata", "--no-deps", "--format-version=1"]).current_dir(env!("CARGO_MANIFEST_DIR"));
    let metadata: serde_json::Value = serde_json::from_slice(&cargo.output().unwrap().stdout).unwrap();
    let packages = metadata["packages"].as_array().unwrap();
    let defaults: Vec<_> = packages.iter().filter_map(|package| package["default_run"].as_str()).collect();
    assert_eq!(defaults, ["wasm-hone"]);
}
