//! What the lit tests of the toolbox cannot show: sums, streams, links and damaged input.

use std::io::Read;

use wasm_hone::toolbox::sections::{self, Edit, Place};
use wasm_hone::toolbox::size::{self, By, Profile};
use wasm_hone::toolbox::{inspect, text};

use crate::sandbox::{BINARY, Finished, PRIMES, Sandbox, binary_of};

/// A module whose memory section has its size in five bytes, as linkers write it.
const PADDED: &[u8] = b"\0asm\x01\0\0\0\x05\x83\x80\x80\x80\x00\x01\x00\x01\x00\x03\x01ab";

#[test]
fn every_byte_is_counted_once() {
    let sandbox = Sandbox::with(binary_of(PRIMES));
    sandbox.write("old", PADDED);
    let sum = |flags: &str, column: &str| -> i64 {
        let json = sandbox.run(&format!("size in --format=json {flags}")).succeeded().stdout;
        let json: serde_json::Value = serde_json::from_slice(&json).unwrap();
        json["rows"].as_array().unwrap().iter().map(|row| row[column].as_i64().unwrap()).sum()
    };
    let length = sandbox.read("in").len() as i64;
    for flags in
        ["", "--by=functions", "--by=crates", "--top=2", "--retained", "--retained --top=1", "--diff old"]
    {
        assert_eq!(sum(flags, "bytes"), length, "{flags}");
    }
    assert_eq!(sum("--by=functions --diff old --top=1", "change"), length - PADDED.len() as i64);
}

#[test]
fn the_explanation_has_every_byte() {
    for binary in [binary_of(PRIMES), PADDED.into(), binary_of("(component (core module (func)))")] {
        let explanation = text::explain(&binary).unwrap();
        let digits =
            explanation.lines().flat_map(|line| line[7..].split(';').next().unwrap().split_whitespace());
        assert_eq!(digits.map(|digits| u8::from_str_radix(digits, 16).unwrap()).collect::<Vec<_>>(), binary);
    }
}

#[test]
fn edits_leave_padded_sizes_alone() {
    for place in [Place::First, Place::Last, Place::Before("a"), Place::After("memory"), Place::Replacing] {
        let mut binary = PADDED.to_vec();
        sections::add_custom(&mut binary, "new", &[7; 200], place).unwrap();
        assert_eq!(sections::find_custom(&binary, "new", None).unwrap()[0].data(), [7; 200]);
        sections::remove_custom(&mut binary, "new", None).unwrap();
        assert_eq!(binary, PADDED);
    }
}

#[test]
fn a_stream_may_arrive_in_pieces() {
    for split in 0..PADDED.len() {
        let (mut output, (first, second)) = (Vec::new(), PADDED.split_at(split));
        let edit = |section: &sections::Section<'_>| match section.custom_name() {
            Some(_) => Edit::Replace(section.data().repeat(2)),
            None => Edit::Keep,
        };
        sections::map(first.chain(second), &mut output, edit).unwrap();
        assert_eq!(output, [&PADDED[..17], b"\x00\x04\x01abb"].concat());
        assert_eq!(sections::map(first, Vec::new(), edit).is_ok(), [8, 17].contains(&split), "{split}");
    }
}

#[test]
fn damaged_input_gives_an_error_or_a_true_sum() {
    let binary = binary_of(PRIMES);
    for (at, damage) in (0..binary.len()).zip([0x00, 0x7f, 0xff].into_iter().cycle()) {
        let mut changed = binary.clone();
        changed[at] = damage;
        for input in [&binary[..at], &changed] {
            _ = (
                inspect::exports(input),
                inspect::function(input, "0"),
                text::explain(input),
                size::retained(input, None),
            );
            if let Ok(profile) = Profile::new(input, By::Crates) {
                assert_eq!(profile.rows().map(|(_, bytes)| bytes).sum::<usize>(), input.len());
            }
        }
    }
}

#[test]
fn the_features_of_a_large_module_come_from_its_code_only_if_they_must() {
    let function =
        format!("(func (drop (i32.extend8_s (i32.const 0))) {})", "f64.const 0 drop ".repeat(1 << 10));
    let mut binary = binary_of(&format!("(module (memory i64 1) {})", function.repeat(210)));
    let listed = |binary: &[u8], flags: &str| {
        let finished =
            Sandbox::with(binary).run(&format!("inspect features in --format=csv {flags}")).succeeded();
        let rows: Vec<String> = finished.text().lines().skip(1).map(|row| row.replace('"', "")).collect();
        (rows.join(" "), finished.stderr.contains("the code was not read"))
    };
    assert_eq!(listed(&binary, ""), ("sign-ext,true,false memory64,true,false".into(), false));
    sections::add_custom(&mut binary, "target_features", b"\x02+\x08sign-ext+\x07simd128", Place::Last)
        .unwrap();
    assert_eq!(listed(&binary, ""), ("sign-ext,,true simd128,,true memory64,true,false".into(), true));
    let scanned = "sign-ext,true,true simd128,false,true memory64,true,false";
    assert_eq!(listed(&binary, "--scan"), (scanned.into(), false));
}

#[test]
fn a_closed_pipe_ends_quietly_and_hides_no_failure() {
    let ending = |input: &str, line: &str| {
        let (sandbox, (reader, writer)) = (Sandbox::with(input), std::io::pipe().unwrap());
        drop(reader);
        let finished = Finished::of(sandbox.command(BINARY, line).stdout(writer));
        assert_eq!(finished.stderr, "", "{line}");
        finished.code.unwrap()
    };
    assert_eq!(ending(PRIMES, "print in"), 0);
    let trapping = r#"(module (func (export "f") unreachable))"#;
    assert_eq!(ending(trapping, "run in --run-all-exports"), 1);
    assert_eq!(ending(&format!(r#"{trapping} (assert_return (invoke "f"))"#), "wast in"), 1);
    assert_eq!(ending(trapping, "wast in"), 0);
}

#[test]
fn a_large_file_is_edited_in_place() {
    let mut binary = PADDED.to_vec();
    sections::add_custom(&mut binary, "large", &vec![7; 5 << 20], Place::Last).unwrap();
    let sandbox = Sandbox::with(&binary);
    sandbox.write("data", "new");
    sandbox.run("custom add in note data --before=a -o in").succeeded();
    assert_eq!(sandbox.run("custom get in note").succeeded().text(), "new");
    sandbox.run("custom remove in note -o in").succeeded();
    assert!(sandbox.read("in") == binary);
}

#[test]
fn every_command_says_what_another_kind_of_file_is() {
    let sandbox = Sandbox::with(b"\x1f\x8b\x08\0");
    let lines = ["parse in", "print in", "validate in", "inspect imports in", "custom get in a", "size in"];
    for line in lines.into_iter().chain(["run in", "ctor-eval in", "reduce in -o out -- true"]) {
        sandbox.run(line).failed_with("in: this is a gzip file");
    }
}

#[cfg(unix)]
#[test]
fn through_links_the_binary_is_wasm_as_and_wasm_dis() {
    let sandbox = Sandbox::with("(module (func $one (result i32) (i32.eqz (i32.const 0))))");
    sandbox.run("link bin").succeeded();
    let run = |tool: &str, line| Finished::of(&mut sandbox.command(sandbox.path(tool), line));
    run("bin/wasm-as", "in -all --enable-gc --debuginfo -v wasm -o out").succeeded();
    let text = run("bin/wasm-dis", "out --all-features").succeeded().text();
    assert!(text.contains("(func $one") && text.contains("(i32.eqz"), "{text}");

    sandbox.write("invalid", "(module (func (result i32)))");
    run("bin/wasm-as", "invalid -o out").failed_with("type mismatch");
    run("bin/wasm-as", "invalid --validate=none -o out").succeeded();
}
