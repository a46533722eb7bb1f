//! Input that is refused: each gets its cause and exit 1, and the old output stays.

use wasm_hone::{Error, Options, optimize};

use crate::sandbox::{BINARY, Finished, PRIMES, Sandbox, binary_of};

#[track_caller]
fn assert_refused(input: impl AsRef<[u8]>, messages: &[&str]) {
    let sandbox = Sandbox::with(input);
    sandbox.write("out", "old");
    for message in messages {
        sandbox.run("in -Oz -o out").failed_with(message);
    }
    assert_eq!(sandbox.read("out"), b"old");
    assert_eq!(sandbox.names(), ["in", "out"]);
}

#[test]
fn a_missing_file_or_a_folder() {
    Sandbox::with("").run("absent.wasm -o out").failed_with("cannot read absent.wasm");
    Sandbox::with("").run(". -o out").failed_with("cannot read .");
}

#[test]
fn a_truncated_binary() {
    assert_refused(&binary_of(PRIMES)[..100], &["error: in: unexpected end", "cut short", "offset 0x"]);
}

#[test]
fn an_invalid_binary() {
    let invalid = binary_of("(module (func $broken (result i32) (i64.const 0)))");
    assert_refused(invalid, &["type mismatch", "offset 0x", "$broken"]);
}

#[test]
fn text_that_does_not_parse() {
    assert_refused("(module\n  (func (i32.konst 0)))", &["line 2", "(func (i32.konst 0))", "^"]);
    assert_refused("(module\n  \x1b[32m(func)\x1b[0m)", &["colour codes", "line 2", "^"]);
}

#[test]
fn text_that_was_copied_from_a_web_page() {
    assert_refused("(module\n\u{a0} (func))", &["write a plain space", "line 2, column 1"]);
    assert_refused("(func (export \u{201c}f\u{201d}))", &["typographic quote", "column 15"]);
    assert_refused("(global i32 (i32.const \u{2212}1))", &["typographic dash", "column 24"]);
    assert_refused("(func\u{200b})", &["invisible character", "column 6"]);
}

#[test]
fn a_relocatable_object() {
    assert_refused(r#"(module (@custom "linking" "\02"))"#, &["relocatable object"]);
}

#[test]
fn an_unsupported_proposal() {
    assert_refused("(module (global (shared i32) (i32.const 0)))", &["shared-everything"]);
}

#[test]
fn other_kinds_of_file_are_named() {
    let tar = [&b"module.wasm"[..], &[0; 246], b"ustar"].concat();
    for (input, kind) in [
        (&b""[..], "an empty file"),
        (b" \r\n", "an empty file"),
        (b"\0as", "a truncated file"),
        (b"\x1f\x8b\x08\0\0\0\0\0", "a gzip file"),
        (b"\x28\xb5\x2f\xfd\x04\x58", "a Zstandard file"),
        (b"\x8b\x03\x80\0asm\x01\0\0\0\x03", "a brotli file"),
        (b"\n<!DOCTYPE html><title>404</title>", "an HTML or XML page"),
        (b"{\"error\": \"not found\"}", "JSON"),
        (b"version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 8\n", "a Git LFS pointer"),
        (b"\x7fELF\x02\x01\x01\0", "a native executable"),
        (b"MZ\x90\0\x03\0", "a native executable"),
        (b"\xcf\xfa\xed\xfe\x0c\0", "a native executable"),
        (b"!<arch>\n/    ", "a static library"),
        (b"PK\x03\x04\x14\0", "a zip archive"),
        (&tar, "a tar archive"),
        (b"AGFzbQEAAAA=", "base64"),
        (b"\xff\xfe\0\0a\0s\0m\0\x01\0", "re-encoded as UTF-16"),
        (b"(module (func (export \"f\")))\n(assert_return (invoke \"f\"))", "a .wast script"),
    ] {
        assert_refused(input, &[kind]);
    }
}

#[cfg(debug_assertions)]
#[test]
fn a_bug_is_reported_with_its_pass_its_function_and_the_way_to_reduce_it() {
    let sandbox = Sandbox::with("(module (func $f))");
    sandbox.write("out", "old");
    for bug in ["panic", "invalid"] {
        let mut command = sandbox.command(BINARY, "in -o out");
        // Without the verifier, invalid code is first seen in the output.
        command.env("WASM_HONE_PLANT_BUG", bug).env_remove("WASM_HONE_VERIFY_EACH");
        let Finished { code, stderr, .. } = Finished::of(&mut command);
        for part in
            ["pass planted", "function $f", "a bug in wasm-hone", "wasm-hone reduce", "--skip-pass=planted"]
        {
            assert!(stderr.contains(part), "no `{part}` in: {stderr}");
        }
        assert_eq!((code, sandbox.read("out")), (Some(1), b"old".to_vec()));
        command.arg("--skip-pass=planted").args(["-o", "other"]);
        Finished::of(&mut command).succeeded();
    }
}

#[test]
fn no_cut_or_changed_byte_is_an_internal_error() {
    let valid = binary_of(PRIMES);
    let options = Options::from_args(["-Oz", "-g", "--verify-each"]).unwrap();
    let mut refused = 0;
    for index in 0..valid.len() {
        let mut changed = valid.clone();
        changed[index] ^= 1 << (index % 8);
        for input in [&valid[..index], &changed] {
            match optimize(input, &options) {
                Ok(_) => {}
                Err(Error::Input(_) | Error::NotWasm { .. }) => refused += 1,
                Err(error) => panic!("at byte {index}: {error}"),
            }
        }
    }
    assert!(refused > valid.len());
}
