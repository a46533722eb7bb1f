//! Counts and sizes: what is accepted, what is refused, and that passes stay within the same limits.

use wasm_encoder::Encode;
use wasm_hone::ir::{Module, Op, Type};
use wasm_hone::{Error, Options, Pass, optimize};
use wasm_hone_formats::{ReadOptions, parse_text, print_text, read_binary};

fn number(value: usize) -> Vec<u8> {
    let mut bytes = Vec::new();
    value.encode(&mut bytes);
    bytes
}

fn vector(count: usize, entry: &[u8]) -> Vec<u8> {
    [number(count), entry.repeat(count)].concat()
}

fn module(sections: &[(u8, &[u8])]) -> Vec<u8> {
    let mut bytes = wasm_encoder::Module::HEADER.to_vec();
    for (id, contents) in sections {
        bytes.push(*id);
        contents.encode(&mut bytes);
    }
    bytes
}

/// A module with one function, whose body is these parts and `end`.
fn function(parts: &[&[u8]]) -> Vec<u8> {
    let body = [&parts.concat(), &b"\x0b"[..]].concat();
    module(&[(1, b"\x01\x60\0\0"), (3, b"\x01\0"), (10, &[vec![1], number(body.len()), body].concat())])
}

fn one_type(parts: &[&[u8]]) -> Vec<u8> {
    module(&[(1, &[&[1], &parts.concat()[..]].concat())])
}

fn read(binary: &[u8]) -> Module {
    read_binary(binary, &ReadOptions::default()).unwrap_or_else(|error| panic!("{error}")).module
}

#[track_caller]
fn assert_refusal_states(binary: &[u8], limit: usize) {
    let message = read_binary(binary, &ReadOptions::default()).map(drop).unwrap_err().to_string();
    assert!(message.split(' ').any(|word| word == limit.to_string()), "no {limit} in: {message}");
}

/// `make` gives a module with so many of something.
#[track_caller]
fn assert_limit(limit: usize, make: impl Fn(usize) -> Vec<u8>) {
    read(&make(limit));
    assert_refusal_states(&make(limit + 1), limit);
}

#[test]
fn a_limit_is_reached_and_one_more_is_refused_with_the_number() {
    const I32: &[u8] = b"\x7f";
    assert_limit(50_000, |count| function(&[b"\x01", &number(count), I32]));
    assert_limit(7_654_321, |size| function(&[b"\0", &vec![0; size - 2]]));
    assert_limit(1000, |count| one_type(&[b"\x60", &vector(count, I32), b"\0"]));
    assert_limit(1000, |count| one_type(&[b"\x60\0", &vector(count, I32)]));
    assert_limit(10_000, |count| one_type(&[b"\x5f", &vector(count, b"\x7f\0")]));
    assert_limit(100_000, |count| module(&[(4, &vector(count, b"\x70\0\0"))]));
    assert_limit(100_000, |count| module(&[(5, &vector(count, b"\0\0"))]));
    assert_limit(100_000, |count| module(&[(11, &vector(count, b"\x01\0"))]));
    assert_limit(63, |depth| {
        let subtypes: String = (0..depth).map(|parent| format!("(type (sub {parent} (struct)))")).collect();
        parse_text(format!("(type (sub (struct))) {subtypes}").as_bytes()).unwrap()
    });
}

#[test]
fn more_memories_than_wasmparser_takes() {
    let text = |address: &str| {
        format!(
            r#"(import "" "" (memory 1)) {} (memory $last i64 1) (data (memory $last) ({address}.const 0) "a")
               (export "m" (memory $last)) (func (export "f") (result i32) (i32.load $last (i64.const 0)))"#,
            "(memory 1)".repeat(200)
        )
    };
    assert_eq!(optimized(&text("i64"), "--fuzz-exec").memories.len(), 202);
    assert_eq!(optimized(&text("i64"), "-Oz --fuzz-exec").data.len(), 1);
    let error = optimize(text("i32").as_bytes(), &Options::new()).unwrap_err().to_string();
    assert!(error.contains("type mismatch") && error.contains("line 1"), "{error}");
}

#[test]
fn more_element_segments_than_wasmparser_takes() {
    let text = |table: &str| {
        format!(
            r#"(type $t (func)) (table $funcs 1 (ref null $t)) (table $externs 1 externref) {}
               (elem $last (ref $t) (ref.func $f)) (func $f (type $t) (drop (ref.func $f)))
               (func (export "f") (table.init {table} $last (i32.const 0) (i32.const 0) (i32.const 1)))"#,
            "(elem func)".repeat(100_000)
        )
    };
    assert_eq!(optimized(&text("$funcs"), "-g").elems.len(), 100_001);
    let error = optimize(text("$externs").as_bytes(), &Options::new()).unwrap_err().to_string();
    assert!(error.contains("type mismatch"), "{error}");
}

#[test]
fn larger_types_of_imports_and_exports_than_wasmparser_takes() {
    let items = each(1001, |index| format!(r#"(func (export "{index}") (import "" "{index}") (type 0))"#));
    let output = optimized(&format!("(type (func (param {}))) {items}", "i32 ".repeat(1000)), "-Oz");
    assert_eq!((output.imports().len(), output.exports.len()), (1001, 1001));
}

#[test]
fn longer_names_than_wasmparser_takes() {
    let name = "a".repeat(100_001);
    let text = format!(
        r#"(import "{name}" "{name}" (func $f (param stringref))) (export "{name}" (func $f)) (@custom "{name}" "b")"#
    );
    for text in [text.replace("stringref", "i32"), text] {
        let output = optimized(&text, "-Oz");
        assert!(output.imports()[0].0.is(&name, &name) && output.exports[0].name == name);
        assert_eq!(output.custom(&name).unwrap().data, b"b");
        assert_prints(&text);
    }
}

#[track_caller]
fn assert_prints(text: &str) {
    let binary = parse_text(text.as_bytes()).unwrap();
    for folded in [false, true] {
        assert!(parse_text(print_text(&binary, folded).unwrap().as_bytes()).unwrap() == binary);
    }
}

#[test]
fn more_handlers_than_wasmparser_takes() {
    let text = |last: &str, after: &str| {
        format!(
            r#"(tag $a) (tag $b (param i32))
               (func (export "f") (result i32) (block $none (try_table (result i32) {} {last}
                 (throw $b (i32.const 7))) (return)) (nop) (i32.const 0) {after})"#,
            "(catch $a $none)".repeat(10_000)
        )
    };
    for after in ["", r#"(drop (string.const "a"))"#] {
        optimized(&text("(catch $b 1)", after), "--fuzz-exec");
        optimized(&text("(catch $b 1)", after), "-Oz --fuzz-exec");
        assert_prints(&text("(catch $b 1)", after));
    }
    for (last, after) in [("(catch $b 0)", ""), ("(catch $b 1)", "i64.eqz")] {
        let error = optimize(text(last, after).as_bytes(), &Options::new()).unwrap_err().to_string();
        assert!(error.contains("type mismatch") && error.contains("line 3") == last.contains('1'), "{error}");
    }
    // `else`, `catch_all` and `delegate` out of place, one `end` too many, and one too few.
    for rest in [&b"\x05\x0b"[..], b"\x19\x0b", b"\x18\0", b"\x0b\x0b\x01", b""] {
        let binary = function(&[b"\0\x1f\x40", &vector(10_001, b"\x02\0"), rest]);
        assert!(read_binary(&binary, &ReadOptions::default()).is_err(), "{rest:?}");
    }
}

#[test]
fn imports_do_not_count_toward_the_limits_on_definitions() {
    let with = |import: &[u8], id: u8, entry: &[u8], count: usize| {
        let (imports, entries) = (vector(1, import), vector(count, entry));
        let code = vector(if id == 3 { count } else { 0 }, b"\x02\0\x0b");
        module(&[(1, b"\x01\x60\0\0"), (2, &imports), (id, &entries), (10, &code)])
    };
    assert_limit(1_000_000, |count| with(b"\0\0\0\0", 3, b"\0", count));
    assert_limit(100_000, |count| with(b"\0\0\x01\x70\0\0", 4, b"\x70\0\0", count));
    assert_limit(1_000_000, |count| with(b"\0\0\x03\x7f\0", 6, b"\x7f\0\x41\0\x0b", count));
    assert_limit(1_000_000, |count| with(b"\0\0\x04\0\0", 13, b"\0\0", count));
    assert_limit(1_000_000, |count| module(&[(2, &vector(count, b"\0\0\x01\x70\0\0"))]));
}

#[test]
fn a_huge_count_is_refused_before_anything_is_made_for_it() {
    let huge = number(u32::MAX as usize);
    // Types, imports, functions, globals, exports and tags.
    for id in [1, 2, 3, 6, 7, 13] {
        assert_refusal_states(&module(&[(id, &huge)]), 1_000_000);
    }
    assert_refusal_states(&module(&[(9, &huge)]), 10_000_000);
    // Tables, memories, data segments and their count.
    for id in [4, 5, 11, 12] {
        assert_refusal_states(&module(&[(id, &huge)]), 100_000);
    }
    assert_refusal_states(&one_type(&[b"\x4e", &huge]), 1_000_000);
    assert_refusal_states(&function(&[b"\x01", &huge, b"\x7f"]), 50_000);
}

#[cfg(target_pointer_width = "64")]
#[test]
fn a_module_of_two_gibibytes_is_refused_unread() {
    // Pages of zeros take no memory until they are written.
    let mut binary = vec![0; 1 << 31];
    binary[..8].copy_from_slice(&wasm_encoder::Module::HEADER);
    assert_refusal_states(&binary, (1 << 31) - 1);
}

#[test]
fn a_huge_count_in_a_custom_section_is_only_a_warning() {
    let huge = r"\ff\ff\ff\ff\0f";
    let text = format!(
        r#"(@custom "name" "\01\05{huge}") (@custom "metadata.code.branch_hint" "{huge}")
           (@custom "binaryen.js.called" "{huge}") (@custom "target_features" "{huge}")"#
    );
    assert_eq!(optimize(text.as_bytes(), &Options::new()).unwrap().warnings.len(), 3);
}

#[test]
fn huge_memories_and_tables_are_not_allocated() {
    let text = r#"(memory (export "m") i64 0x1000000000000) (data (i64.const 0x7000000000000000) "a")
        (table (export "t") 0xffffffff funcref) (elem (i32.const 0xfffffff0) $f)
        (func $f (call_indirect (i32.const 0xfffffff0)))"#;
    let output = optimized(text, "-Oz");
    assert_eq!((output.data.len(), output.elems.len()), (1, 1));
}

#[test]
fn locals_that_are_only_declared_take_no_memory() {
    let (ints, floats) = ("i32 ".repeat(20_000), "f32 ".repeat(20_000));
    let text = format!(
        "(func (param i64) (result i32 f64 f32 i64) (local {ints}) (local $kept f64) (local {floats})
           (local.set $kept (f64.const 1)) (local.get 20000) (local.get $kept) (local.get 20002) (local.get 0))"
    );
    let module = read(&parse_text(text.as_bytes()).unwrap());
    wasm_hone::ir::verify(&module).unwrap();
    assert_eq!(module.bodies().map(|(_, body)| body.locals().len()).collect::<Vec<_>>(), [4]);
    let flat = optimize(text.as_bytes(), &Options::from_args(["--flat"]).unwrap()).unwrap().bytes;
    assert!(String::from_utf8(flat).unwrap().contains("(local $kept f64)"));
}

/// The output has been validated, and so is within every limit.
#[track_caller]
fn optimized(text: &str, flags: &str) -> Module {
    let options = Options::from_args(flags.split(' ')).unwrap();
    read(&optimize(text.as_bytes(), &options).unwrap_or_else(|error| panic!("{error}")).bytes)
}

fn each(count: usize, text: impl Fn(usize) -> String) -> String {
    (0..count).map(text).collect()
}

#[test]
fn packing_memory_stays_within_the_limit_on_segments() {
    let segments = |runs: usize| {
        let data = format!("x{}", r"\00".repeat(15)).repeat(runs);
        let text = format!(r#"(memory (export "m") 30) (data (i32.const 0) "{data}")"#);
        optimized(&text, "--memory-packing --size-goal=raw").data.len()
    };
    assert_eq!(segments(1000), 1000);
    assert!(segments(101_000) <= 100_000);
}

#[test]
fn inlining_stays_within_the_limit_on_locals() {
    let is_inlined = |locals: usize| {
        // Each local is read twice, so that the writer must keep it.
        let code = |count: usize| {
            let uses = each(count, |local| format!("(call $use (local.get {local}) (local.get {local}))"));
            let sets = each(count, |local| format!("(local.set {local} (call $next))"));
            format!("(local {}) {sets} {uses}", "i32 ".repeat(count))
        };
        let text = format!(
            r#"(import "" "next" (func $next (result i32))) (import "" "use" (func $use (param i32 i32)))
               (func $callee {}) (func (export "f") {} (call $callee))"#,
            code(20),
            code(locals)
        );
        optimized(&text, "--inlining -aimfs 1000 -imcbs 100000000").bodies().count() == 1
    };
    assert!(is_inlined(100) && !is_inlined(49_990));
}

#[test]
fn inlining_stays_within_the_limit_on_a_function_s_size() {
    // All 500 copies would take 10 MB.
    let text = format!(
        r#"(global $g (export "g") (mut v128) (v128.const i64x2 0 0)) (func $callee {}) (func (export "f") {})"#,
        each(1000, |value| format!("(global.set $g (v128.const i64x2 {value} 1))")),
        "(call $callee)".repeat(500)
    );
    let output = optimized(&text, "--inlining -aimfs 100000 -imcbs 100000000");
    let nodes = output.bodies().map(|(_, body)| body.post_order(body.root()).len()).max();
    assert!(output.bodies().count() == 2 && nodes > Some(100_000), "{nodes:?}");
}

#[test]
fn merging_functions_stays_within_the_limit_on_parameters() {
    let is_merged = |params: usize| {
        let func = |value: usize| {
            let calls = "(call $use (local.get 0))".repeat(3000);
            let params = "i32 ".repeat(params);
            format!(r#"(func (export "f{value}") (param {params}) (call $use (i32.const {value})) {calls})"#)
        };
        let text = format!(r#"(import "" "use" (func $use (param i32))) {}"#, each(2, func));
        optimized(&text, "--merge-similar-functions --size-goal=raw").bodies().count() == 3
    };
    assert!(is_merged(1) && !is_merged(1000));
}

#[test]
fn splitting_locals_stays_within_the_limit_on_locals() {
    let text = format!(
        r#"(import "" "next" (func $next (result i32))) (import "" "use" (func $use (param i32 i32)))
           (func (export "f") (local i32) {})"#,
        "(local.set 0 (call $next)) (call $use (local.get 0) (local.get 0))".repeat(50_001)
    );
    assert!(optimized(&text, "--ssa-nomerge").bodies().all(|(_, body)| body.locals().len() == 1));
}

#[test]
fn asyncify_stays_within_v8_s_limit_on_a_br_table() {
    const CALLS: usize = 66_000;
    // It pauses at the given call, is rewound, and counts the calls that complete.
    let text = format!(
        r#"(import "asyncify" "start_unwind" (func $start_unwind (param i32)))
           (import "asyncify" "stop_unwind" (func $stop_unwind))
           (import "asyncify" "start_rewind" (func $start_rewind (param i32)))
           (import "asyncify" "stop_rewind" (func $stop_rewind))
           (memory 1) (data (i32.const 0) "\08\00\00\00\00\01")
           (global $count (mut i32) (i32.const 0)) (global $at (mut i32) (i32.const 0))
           (func $step
             (if (i32.lt_s (global.get $at) (i32.const 0)) (then (global.set $at (i32.const 0)) (call $stop_rewind)))
             (if (i32.eq (global.get $at) (i32.add (global.get $count) (i32.const 1)))
               (then (global.set $at (i32.const -1)) (call $start_unwind (i32.const 0)) (return)))
             (global.set $count (i32.add (global.get $count) (i32.const 1))))
           (func $long {})
           (func (export "run") (param i32) (result i32)
             (global.set $count (i32.const 0)) (global.set $at (local.get 0))
             (call $long) (call $stop_unwind) (call $start_rewind (i32.const 0)) (call $long) (global.get $count))"#,
        "(call $step)".repeat(CALLS)
    );
    let output = optimized(&text, "--asyncify");
    let mut tables = Vec::new();
    for (_, body) in output.bodies() {
        body.for_each(|_, expr| {
            if let Op::BrTable(list) = expr.op {
                tables.push(body.targets(list).len());
            }
        });
    }
    assert!(tables.len() == 2 && tables.iter().all(|&len| len <= 65_520), "{tables:?}");
    let mut store = wasm_hone_interp::Store::new();
    let run = store.instantiate_with(&output, |_, _, _| Ok(None)).unwrap().func("run").unwrap();
    for at in [1, 65_000, 65_001, 65_002, CALLS as i32] {
        assert_eq!(store.call(run, &[at.into()]).unwrap(), [(CALLS as i32).into()], "{at}");
    }
}

#[test]
fn output_past_a_limit_is_refused_and_is_no_bug() {
    let widen = Pass::module("widen", "", |_, module| {
        let ty = module.types.add_func(&[Type::I32; 1001], &[]);
        module.funcs.iter_mut().for_each(|(_, func)| func.ty = ty);
        Ok(true)
    });
    let error = optimize(br#"(import "" "" (func))"#, &Options::new().custom_pass(widen)).unwrap_err();
    assert!(
        matches!(&error, Error::TooLarge { message, .. } if message.contains("1000 parameters")),
        "{error}"
    );
}
