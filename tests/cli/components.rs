//! Each core module of a component is optimized, and nothing else changes.

use wasm_hone::{Error, Options, Pass, optimize};
use wasm_hone_formats::map_core_modules;

use crate::sandbox::{Sandbox, binary_of};

const MODULE: &str =
    r#"(func $unused (result i32) (i32.const 1)) (func (export "f") (result i32) (i32.const 2))"#;

fn component(outer: &str, nested: &str) -> String {
    let lifted = r#"(core instance $i (instantiate $m)) (func (export "f") (result u32) (canon lift (core func $i "f")))"#;
    format!(
        r#"(component (@custom "notes" "kept") (core module $m {outer}) {lifted}
             (component (component (core module $m {nested}) {lifted})))"#
    )
}

/// The core modules, and the component without them.
fn take_apart(component: &[u8]) -> (Vec<Vec<u8>>, Vec<u8>) {
    let mut modules = Vec::new();
    let rest = map_core_modules::<Error>(component, |_, module| {
        modules.push(module.to_vec());
        Ok(Vec::new())
    });
    (modules, rest.unwrap())
}

#[test]
fn copying_a_component_changes_no_byte() {
    let input = binary_of(&component(MODULE, MODULE));
    assert_eq!(map_core_modules::<Error>(&input, |_, module| Ok(module.to_vec())).unwrap(), input);
}

#[test]
fn every_module_is_optimized_and_the_rest_stays() {
    let text = component(MODULE, MODULE);
    let output = Sandbox::with(binary_of(&text)).output("-Oz");
    assert_eq!(output, Sandbox::with(&text).output("-Oz"));

    let ((before, rest_before), (after, rest_after)) = (take_apart(&binary_of(&text)), take_apart(&output));
    assert_eq!((after.len(), rest_after), (2, rest_before));
    for (before, after) in before.iter().zip(after) {
        assert!(after.len() < before.len());
        assert_eq!(after, Sandbox::with(before).output("-Oz"));
    }
}

#[test]
fn an_error_in_a_module_has_its_offset_in_the_component() {
    let input =
        binary_of(&component(MODULE, r#"(func (export "f") (result i32) (i32.extend8_s (i32.const 0)))"#));
    let offset = input.windows(3).position(|code| code == [0x41, 0x00, 0xc0]).unwrap() + 2;
    Sandbox::with(input).run("in -mvp").failed_with(&format!("offset {offset:#x}"));
}

#[test]
fn a_broken_component_is_refused() {
    Sandbox::with(component(MODULE, "")).run("in").failed_with("no export named `f`");
    let whole = binary_of(&component(MODULE, MODULE));
    for length in 0..whole.len() {
        let result = optimize(&whole[..length], &Options::new());
        assert!(!matches!(result, Err(Error::Internal { .. })), "{length}: {result:?}");
    }
}

#[test]
fn a_pass_may_not_break_the_component_or_overwrite_its_own_file() {
    let input = component(MODULE, MODULE);
    let unexport = Pass::module_with("unexport", |_, module| Ok(module.exports.pop().is_some()));
    let result = optimize(input.as_bytes(), &Options::new().custom_pass(unexport));
    assert!(matches!(&result, Err(Error::Refused { pass, .. }) if pass == "unexport"), "{result:?}");
    Sandbox::with(input).run("in --symbolmap=map").failed_with("each core module");
}
