//! Input that does not fit in a lit test: other encodings, deep nesting and damaged binaries.

mod fuzzed;
mod limits;

use wasm_hone_debuginfo::SourceMap;
use wasm_hone_formats::{ReadOptions, WriteOptions, parse_text, print_text, read, validate, write_binary};
use wasm_hone_ir::Features;

fn rewrite(input: &[u8]) -> Vec<u8> {
    let module = read(input, &ReadOptions::default()).unwrap_or_else(|error| panic!("{error}")).module;
    let binary = write_binary(&module, &WriteOptions::default());
    validate(&binary, Features::all()).unwrap();
    binary
}

#[test]
fn text_means_the_same_however_it_is_saved() {
    let clean = "(module ;; größer 😀\n  (func (export \"é\") (result i32)\n    (i32.const 1)))\n";
    let windows = clean.replace('\n', "\r\n").replace("  ", "\t");
    let marked = format!("\u{feff}{windows}");
    let mut variants = vec![windows.clone().into_bytes(), marked.clone().into_bytes()];
    for text in [&windows, &marked] {
        variants.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
        variants.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
    }
    variants.iter().for_each(|variant| assert_eq!(rewrite(variant), rewrite(clean.as_bytes())));
}

#[test]
fn a_source_map_means_the_same_however_it_is_saved() {
    let clean = r#"{"version":3,"sources":["é.c"],"names":[],"mappings":"gCAAA"}"#;
    let marked = format!("\u{feff}{clean}\r\n");
    let utf16 = |bytes: fn(u16) -> [u8; 2]| marked.encode_utf16().flat_map(bytes).collect();
    for variant in [marked.clone().into_bytes(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)] {
        assert_eq!(String::from_utf8(SourceMap::parse(&variant).unwrap().to_json()).unwrap(), clean);
    }
}

#[test]
fn old_spellings_give_the_same_module_and_one_warning() {
    let text = |[get, set, tee, get_global, set_global, grow, extend]: [&str; 7]| {
        format!(
            "(global (mut i64) (i64.const 0)) (memory 1) (func (param i32) ({set} 0 ({grow} ({tee} 0 ({get} 0))))
               ({set_global} 0 (i64.add ({get_global} 0) ({extend} ({get} 0)))))"
        )
    };
    let old = text([
        "get_local",
        "set_local",
        "tee_local",
        "get_global",
        "set_global",
        "grow_memory",
        "i64.extend_s/i32",
    ]);
    let new = text([
        "local.get",
        "local.set",
        "local.tee",
        "global.get",
        "global.set",
        "memory.grow",
        "i64.extend_i32_s",
    ]);
    assert_eq!(rewrite(old.as_bytes()), rewrite(new.as_bytes()));
    assert_eq!(read(old.as_bytes(), &ReadOptions::default()).unwrap().warnings.len(), 1);
}

#[test]
fn a_legacy_code_page_is_accepted_only_in_comments() {
    assert_eq!(rewrite(b";; gr\xf6\xdfer\n(func (; \x95\x5c ;)) ;; \xe9"), rewrite(b"(func)"));
    assert!(parse_text(b"(func ;;@ \xe9.c:1:1\n)").is_err());
    let message = parse_text(b"(module ;; \xe9\n  (func (export \"\xe9\")))").unwrap_err().to_string();
    assert!(message.contains("save it as UTF-8 (at line 2, column 18)"), "{message}");
}

#[test]
fn deep_nesting_is_read_written_and_printed() {
    const DEPTH: usize = 100_000;
    for (open, close) in [
        ("(block (result i32) (br_if 0 ", " (local.get 0)))"),
        ("(i32.eqz ", ")"),
        ("(try (result i32) (do ", ") (catch_all (i32.const 0)))"),
    ] {
        let code = format!("{}(local.get 0){}", open.repeat(DEPTH), close.repeat(DEPTH));
        let binary = rewrite(format!("(func (param i32) (result i32) {code})").as_bytes());
        assert!(binary.len() > DEPTH);
        assert!(rewrite(print_text(&binary, true).unwrap().as_bytes()) == binary, "{open}");
    }
}

const STRINGS: &str = r#"(module
  (type $units (array (mut i16)))
  (table 1 (ref string) (string.const "t"))
  (global stringref (string.const "\ed\a0\80é"))
  (elem stringref (string.const "e"))
  (func (param $s stringref) (param $a (ref $units)) (result i32) (local (ref string))
    (drop (string.encode_wtf16_array (local.get $s) (local.get $a) (i32.const 0)))
    (drop (block (result (ref string)) (br_on_cast 0 stringref (ref string) (local.get $s)) (unreachable)))
    (stringview_wtf16.get_codeunit (string.const "t") (i32.const 0))))"#;

#[test]
fn only_used_strings_are_written() {
    let mut module = read(STRINGS.as_bytes(), &ReadOptions::default()).unwrap().module;
    let before = write_binary(&module, &WriteOptions::default());
    module.add_string(&[1, 2, 3]);
    assert_eq!(write_binary(&module, &WriteOptions::default()), before);
}

#[test]
fn a_damaged_module_with_strings_is_refused_or_comes_out_valid() {
    let binary = parse_text(STRINGS.as_bytes()).unwrap();
    let mut refused = 0;
    for position in 8..binary.len() {
        for byte in [0, 1, 2, 0x0b, 0x0e, 0x40, 0x65, 0x67, 0x6f, 0x7f, 0x80, 0xfb, 0xff] {
            let mut damaged = binary.clone();
            damaged[position] = byte;
            match read(&damaged, &ReadOptions::default()) {
                Ok(_) => _ = rewrite(&damaged),
                Err(_) => refused += 1,
            }
        }
    }
    assert!(refused > binary.len());
}
