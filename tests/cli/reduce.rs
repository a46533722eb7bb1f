//! `wasm-hone reduce`.

use crate::sandbox::{BINARY, Finished, PRIMES, Sandbox};

/// Reduces the input with `flags`, while wasm-hone with `test` ends as it does on the input.
fn reduce(sandbox: &Sandbox, flags: &str, test: &str) -> Finished {
    let mut command = sandbox.command(BINARY, &format!("reduce in {flags} --"));
    Finished::of(command.arg(BINARY).args(test.split(' ')))
}

#[test]
fn only_what_the_command_needs_is_left() {
    let sandbox = Sandbox::with(
        r#"(module (memory 1)
            (func $g (param i32) (result i32) (i32.load (i32.extend8_s (local.get 0))))
            (func (export "f") (result i32) (i32.mul (call $g (i32.const 3)) (i32.const 5))))"#,
    );
    reduce(&sandbox, "-o out.wat --grep sign-ext", "--mvp-features {} -o -").succeeded();
    let reduced = String::from_utf8(sandbox.read("out.wat")).unwrap();
    assert!(reduced.contains("i32.extend8_s"), "{reduced}");
    assert!(["export", "memory", "call", "i32.mul"].iter().all(|gone| !reduced.contains(gone)), "{reduced}");
}

#[test]
fn a_command_that_tells_nothing_is_refused() {
    let sandbox = Sandbox::with(PRIMES);
    reduce(&sandbox, "-o out.wat", "-o -").failed_with("the same way on an empty module");
    reduce(&sandbox, "-o out.wat --grep absent", "-o -").failed_with("does not print \"absent\"");
    sandbox.run("reduce in -o out.wat -- ./missing").failed_with("cannot run ./missing");
    assert_eq!(sandbox.names(), ["in"]);
}
