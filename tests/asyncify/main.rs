//! One JavaScript driver pauses and resumes our output and wasm-opt's. It needs `node` on `PATH`,
//! and takes wasm-opt from there too.
#![cfg(feature = "cli")]

use std::path::{Path, PathBuf};
use std::process::Command;

const HONE: &str = env!("CARGO_BIN_EXE_wasm-hone");

fn is_installed(program: &str) -> bool {
    let is_found = Command::new(program).arg("--version").output().is_ok();
    assert!(is_found || std::env::var_os("CI").is_none(), "{program} must be installed in CI");
    if !is_found {
        eprintln!("{program} is not on PATH; the checks that need it are left out");
    }
    is_found
}

fn run(command: &mut Command) -> String {
    let output = command.output().expect("the program starts");
    assert!(output.status.success(), "{command:?}\n{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8_lossy(&output.stdout).into_owned()
}

#[test]
fn one_driver_pauses_our_output_and_wasm_opts() {
    if !is_installed("node") {
        return;
    }
    let here = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/asyncify");
    let scratch = tempfile::tempdir().expect("a temporary folder can be made");
    let plain = scratch.path().join("plain.wasm");
    run(Command::new(HONE).arg(here.join("program.wat")).arg("-o").arg(&plain));

    let mut outputs: Vec<PathBuf> = Vec::new();
    let peer = is_installed("wasm-opt").then_some(("wasm-opt", "wasm-opt"));
    for (name, tool) in [("wasm-hone", HONE)].into_iter().chain(peer) {
        for level in ["-O0", "-O3", "-Oz"] {
            let output = scratch.path().join(format!("{name}{level}.wasm"));
            run(Command::new(tool).arg(&plain).args(["--asyncify", level, "-o"]).arg(&output));
            outputs.push(output);
        }
    }
    let report = run(Command::new("node").arg(here.join("driver.mjs")).arg(&plain).args(&outputs));
    assert_eq!(report.lines().count(), outputs.len());
    print!("{report}");
}
