//! `optimize`, with passes of the caller's own.

use std::sync::{Arc, Mutex};

use wasm_hone::ir::{Module, Num, Op};
use wasm_hone::passes::{self, ModuleContext};
use wasm_hone::{Error, Features, Levels, Options, Pass, optimize};

use crate::sandbox::{PRIMES, Sandbox, contains};

/// Replaces each `from` by `to`.
fn replacing(from: Num, to: Num) -> Pass {
    Pass::function_with("replace", move |_, body| {
        let mut found = Vec::new();
        body.for_each(|id, expr| found.extend((expr.op == Op::Num(from)).then_some(id)));
        found.iter().for_each(|&id| body[id].op = Op::Num(to));
        !found.is_empty()
    })
}

#[test]
fn the_builder_the_arguments_and_the_binary_agree() {
    let built = Options::new()
        .level(Levels::OZ)
        .debug_info(true)
        .traps_never_happen(true)
        .pass("strip-dwarf")
        .unwrap();
    let flags = "-Oz -g -tnh --strip-dwarf";
    let expected = Sandbox::with(PRIMES).output(flags);
    for options in [built, Options::from_args(flags.split(' ')).unwrap()] {
        assert_eq!(optimize(PRIMES.as_bytes(), &options).unwrap().bytes, expected);
    }
}

#[test]
fn errors_are_typed() {
    assert!(matches!(Options::from_args(["--nonsense"]), Err(Error::Argument { .. })));
    assert!(matches!(Options::from_args(["-Oz", "-o", "out.wasm"]), Err(Error::Argument { .. })));
    assert!(matches!(optimize(b"\0asm\x01\0\0\0\x01", &Options::new()), Err(Error::Input(_))));
    assert!(matches!(optimize(b"<html>", &Options::new()), Err(Error::NotWasm { .. })));
    let refusing = Options::new().custom_pass(Pass::module_with("picky", |cx, _| Err(cx.refuse("no"))));
    assert!(matches!(optimize(b"(module)", &refusing), Err(Error::Refused { .. })));
}

#[test]
fn a_registered_pass_is_a_flag_with_an_argument() {
    let greet = Pass::module_with("greet", |cx, _| {
        cx.print(&format!(
            "{:?} {:?}",
            cx.argument(),
            cx.settings().pass_arg("one-caller-inline-max-function-size")
        ));
        Ok(false)
    });
    let options = Options::new().register(greet);
    let printed =
        |args: &[&str]| optimize(b"(module)", &options.clone().args(args).unwrap()).unwrap().printed;
    assert_eq!(printed(&[]), "");
    assert_eq!(printed(&["--greet=you", "-ocimfs", "-1"]), r#"Some("you") Some("4294967295")"#);
}

#[test]
fn passes_run_on_the_callers_pool() {
    let threads = Arc::new(Mutex::new(Vec::new()));
    let seen = threads.clone();
    let options = Options::new().custom_pass(Pass::function_with("where", move |_, _| {
        seen.lock().unwrap().push(std::thread::current().name().map(str::to_owned));
        false
    }));
    let pool = rayon::ThreadPoolBuilder::new().num_threads(3).thread_name(|_| "mine".into()).build().unwrap();
    pool.install(|| optimize(PRIMES.as_bytes(), &options)).unwrap();
    assert_eq!(*threads.lock().unwrap(), vec![Some("mine".to_owned()); 6]);
}

#[test]
fn invalid_output_is_never_returned_and_names_its_pass_and_function() {
    let options =
        Options::new().custom_pass(replacing(Num::I32GtU, Num::I64GtU)).pass("strip-dwarf").unwrap();
    let error = optimize(PRIMES.as_bytes(), &options).unwrap_err();
    let Error::Internal { pass, message, .. } = &error else { panic!("{error}") };
    assert!(pass.as_deref() == Some("replace") && message.contains("$max"), "{error}");
}

#[test]
fn fuzz_exec_finds_a_difference_and_says_whose_it_is() {
    assert!(
        Sandbox::with(PRIMES).run("in -O3 --fuzz-exec").succeeded().text().contains("3 calls gave the same")
    );

    let forget = Pass::module("forget", "", |_, module| Ok(module.start.take().is_some()));
    let input = br#"(module (import "env" "tick" (func $tick)) (start $tick))"#;
    let options = Options::new().custom_pass(forget);
    assert!(optimize(input, &options).is_ok());
    let options = options.fuzz_exec(true);
    assert!(
        matches!(optimize(input, &options), Err(Error::Internal { message, .. }) if message.contains("tick"))
    );
    let excused = optimize(input, &options.fast_math(true));
    assert!(
        matches!(excused, Err(Error::Refused { message, .. }) if message.contains("--fast-math may explain"))
    );
}

#[test]
fn a_panic_is_an_error() {
    let options = Options::new().custom_pass(Pass::function_with("fragile", |_, _| panic!("it broke")));
    let error = optimize(b"(module (func $f))", &options).unwrap_err();
    assert_eq!(error.to_string(), "internal error in pass fragile: function $f: it broke");
}

#[test]
fn a_feature_is_introduced_only_by_leave_and_is_then_declared() {
    let input = br#"(module (func (drop (i32.clz (i32.const 1)))) (@custom "target_features" "\00"))"#;
    let options = Options::new().custom_pass(replacing(Num::I32Clz, Num::I32Extend8S));
    assert!(matches!(optimize(input, &options), Err(Error::Internal { .. })));
    assert!(contains(&optimize(input, &options.enable(Features::SIGN_EXT)).unwrap().bytes, "+\x08sign-ext"));
    assert!(!contains(
        &optimize(input, &Options::new().enable(Features::SIGN_EXT)).unwrap().bytes,
        "sign-ext"
    ));
}

#[test]
fn converge_repeats_while_the_output_shrinks() {
    /// Takes one byte off a section, until two are left; then makes it longer.
    fn nibble(_: &ModuleContext<'_>, module: &mut Module) -> Result<bool, passes::Error> {
        let data = &mut module.customs[0].data;
        data.resize(if data.len() > 2 { data.len() - 1 } else { 9 }, b'!');
        Ok(true)
    }
    let nibble = Pass::module("nibble", "", nibble);
    let left = |pass: Pass, converge| {
        let options = Options::new().custom_pass(pass).converge(converge);
        let bytes = optimize(br#"(module (@custom "=" "abcdef"))"#, &options).unwrap().bytes;
        String::from_utf8_lossy(&bytes).rsplit('=').next().unwrap().to_owned()
    };
    assert_eq!(left(nibble.clone(), false), "abcde");
    assert_eq!(left(nibble.clone(), true), "ab");
    assert_eq!(left(nibble.changing_behaviour(), true), "abcde");
}

#[test]
fn progress_is_reported() {
    let furthest = Arc::new(Mutex::new(0.0_f64));
    let seen = furthest.clone();
    let options = Options::new().level(Levels::O2).on_progress(move |progress| {
        let mut seen = seen.lock().unwrap();
        *seen = seen.max(progress.done);
    });
    optimize(PRIMES.as_bytes(), &options).unwrap();
    assert!((0.5..=1.0).contains(&*furthest.lock().unwrap()));
}
