//! Passes across calls, on modules too large to write out.

use wasm_hone_formats::{ReadOptions, WriteOptions, read, validate, write_binary};
use wasm_hone_ir::Module;
use wasm_hone_passes::{Queue, Settings, Step, find_pass};

/// Runs one pass, and checks that engines accept the result.
fn run(pass: &str, text: &str) -> Module {
    let mut module = read(text.as_bytes(), &ReadOptions::default()).unwrap().module;
    let pass = find_pass(pass).unwrap().clone();
    Queue::new([Step::Pass(pass, None)]).run(&mut module, &Settings::default()).unwrap();
    validate(&write_binary(&module, &WriteOptions::default()), module.features).unwrap();
    module
}

/// Each function passes its argument to the next, and the last one ignores it.
fn chain(length: usize) -> String {
    let link = |next: usize| format!("(func (param i32) local.get 0 call {next} call 0)");
    let links: String = (2..length + 2).map(link).collect();
    format!("(module (import \"env\" \"f\" (func)) (export \"run\" (func 1)) {links} (func (param i32)))")
}

#[test]
fn a_long_chain_is_inlined() {
    assert!(run("inlining", &chain(20_000)).funcs.len() < 100);
}

#[test]
fn an_unused_argument_leaves_a_long_chain() {
    let module = run("dae", &chain(20_000));
    assert_eq!(module.bodies().filter(|(_, body)| body.params().len() > 0).count(), 1);
}

#[test]
fn inlining_stays_within_the_limit_on_locals() {
    let uses = |locals: usize| {
        let reads: String = (0..locals).map(|local| format!("local.get {local} call 0 ")).collect();
        format!("(local {}) {reads}", "i32 ".repeat(locals))
    };
    let text = format!(
        "(module (import \"env\" \"f\" (func (param i32)))
           (func {callee}) (func {callee}) (func (export \"run\") {} call 1 call 2))",
        uses(49_850),
        callee = uses(100),
    );
    assert_eq!(run("inlining", &text).bodies().count(), 2);
}
