//! Help, version, `link` and `completions`.

use wasm_hone::passes::builtin_passes;

use crate::sandbox::{Finished, PRIMES, Sandbox};

const VERSION: &str = env!("CARGO_PKG_VERSION");

#[test]
fn help_lists_commands_flags_and_passes() {
    let help = Sandbox::with("").run("--help --not-read").succeeded().text();
    let passes = builtin_passes().map(|pass| format!("--{}", pass.name()));
    for entry in ["link", "-o, --output FILE", "--enable-FEATURE"].map(String::from).into_iter().chain(passes)
    {
        assert!(help.contains(&format!("\n  {entry}")), "{entry}");
    }
    assert!(Sandbox::with("").run("link --help").succeeded().text().contains("--force"));
}

#[cfg(unix)]
#[test]
fn through_a_link_the_binary_is_wasm_opt() {
    let sandbox = Sandbox::with(PRIMES);
    assert_eq!(sandbox.run("--version").succeeded().text(), format!("wasm-hone {VERSION}\n"));
    sandbox.run("link new/bin").succeeded();
    sandbox.run("link new/bin").succeeded();
    let wasm_opt =
        |line| Finished::of(&mut sandbox.command(sandbox.path("new/bin/wasm-opt"), line)).succeeded();

    let version = wasm_opt("--version");
    assert_eq!(version.text(), format!("wasm-opt version 132 (wasm-hone {VERSION})\n"));
    assert_eq!(version.stderr, "");
    // wasm-opt has no commands, so this is the name of a file.
    sandbox.write("link", PRIMES);
    assert_eq!(wasm_opt("link -Oz -o -").stdout, sandbox.output("-Oz"));
}

#[cfg(unix)]
#[test]
fn link_overwrites_nothing_unasked() {
    let sandbox = Sandbox::with("");
    sandbox.write("wasm-opt", "another tool");
    sandbox.run("link .").failed_with("--force");
    assert_eq!(sandbox.read("wasm-opt"), b"another tool");
    sandbox.run("link . --force").succeeded();
    assert!(sandbox.path("wasm-opt").is_symlink());
}

#[test]
fn completions_have_flags_passes_and_commands() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = Sandbox::with("").run(&format!("completions {shell}")).succeeded().text();
        for word in ["size-goal", "strip-debug", "enable-simd", "link"] {
            assert!(script.contains(word), "{shell} lacks {word}");
        }
    }
}
