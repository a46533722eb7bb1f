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

#[test]
fn a_mistyped_command_gets_a_suggestion_unless_it_is_a_file() {
    let sandbox = Sandbox::with(PRIMES);
    sandbox.run("insepct imports in").failed_with("did you mean `inspect`?");
    sandbox.write("sizes", PRIMES);
    sandbox.run("sizes -o out").succeeded();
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
    // With each shell is what lets flags follow the input.
    for (shell, after_input) in [
        ("bash", "${cur} == -*"),
        ("zsh", "\"${rest[@]}\""),
        ("fish", "completions\" -o Oz"),
        ("powershell", "default {"),
        ("elvish", "has-key"),
    ] {
        let script = Sandbox::with("").run(&format!("completions {shell}")).succeeded().text();
        for word in ["size-goal", "strip-debug", "enable-simd", "link"] {
            assert!(script.contains(word), "{shell} lacks {word}");
        }
        for short in ["O3", "Oz", "tnh", "ism"] {
            let spelling = if shell == "fish" { format!("-o {short}") } else { format!("-{short}") };
            assert!(
                script.contains(&spelling) && !script.contains(&format!("--{short}")),
                "{shell}: {short}"
            );
        }
        assert!(script.contains(after_input) && !script.contains("one-dash"), "{shell}");
    }
}

#[cfg(unix)]
#[test]
fn bash_completes_a_short_flag_of_several_letters() {
    let sandbox = Sandbox::with("");
    let script = sandbox.run("completions bash").succeeded().text();
    let complete = r#"
        read -r _ _ function _ <<< "$(complete -p wasm-hone | sed 's/ -o [a-z]*//g')"
        COMP_WORDS=(wasm-hone in.wasm -O) COMP_CWORD=2
        "$function" wasm-hone -O in.wasm
        printf '%s\n' "${COMPREPLY[@]}" | LC_ALL=C sort | xargs"#;
    sandbox.write("script", script + complete);
    let offered = Finished::of(&mut sandbox.command("bash", "script")).succeeded().text();
    assert_eq!(offered, "-O -O0 -O1 -O2 -O3 -O4 -Os -Oz\n");
}
