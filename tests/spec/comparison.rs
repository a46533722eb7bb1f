//! `compare` finds each kind of difference, and excuses only what the contract allows.

use wasm_hone_interp::{Bounds, Comparison, compare};

use crate::module;

const SHARED: &str = r#"
  (type $box (struct (field i32)))
  (import "h" "log" (func $log (param i32)))
  (import "h" "g" (global $imported (mut i32)))
  (memory (export "memory") 1)
  (table (export "table") 1 funcref)
  (global $exported (export "global") (mut i32) (i32.const 0))
  (global $boxed (export "box") (mut (ref null $box)) (ref.null none))
  (tag $e (export "e") (param i32))
  (elem declare func $log)"#;

fn compare_bodies(before: &str, after: &str) -> Comparison {
    let [before, after] = [before, after].map(|body| {
        module(&format!(
            r#"(module {SHARED} (func (export "f") (result f32) (local f32) {body} (local.get 0)))"#
        ))
    });
    let mut bounds = Bounds::default();
    bounds.fuel = 1_000_000;
    compare(&before, &after, bounds)
}

const NAN: &str = "(f32.div (f32.const 0) (f32.const 0))";

#[test]
fn each_visible_difference_is_found() {
    let made_nan = format!("(local.set 0 {NAN})");
    for (before, after, place) in [
        ("", "(local.set 0 (f32.const -0))", "after, it returns [-0.0]"),
        ("unreachable", "", "before, it traps"),
        ("(throw $e (i32.const 1))", "unreachable", "before, it throws \"e\" with [1]"),
        ("(throw $e (i32.const 1))", "(throw $e (i32.const 2))", "after, it throws \"e\" with [2]"),
        ("(call $log (i32.const 1))", "(call $log (i32.const 2))", "\"log\" with [2]"),
        ("(i32.store (i32.const 65532) (i32.const 1)) unreachable", "unreachable", "the export \"memory\""),
        ("(table.set (i32.const 0) (ref.func $log))", "", "the export \"table\""),
        ("(global.set $exported (i32.const 1))", "", "the export \"global\""),
        ("(global.set $imported (i32.const 1))", "", "the import \"h\" \"g\""),
        (
            "(global.set $boxed (struct.new $box (i32.const 1)))",
            "(global.set $boxed (struct.new_default $box))",
            "the export \"box\"",
        ),
        ("", "(loop (br 0))", "it does not end"),
        ("(local.set 0 (f32.const nan))", "(local.set 0 (f32.const -nan))", "-nan"),
        (&made_nan, "(local.set 0 (f32.const nan:0x1))", "nan:0x1"),
    ] {
        let found = compare_bodies(before, after);
        assert!(matches!(&found, Comparison::Different(text) if text.contains(place)), "{place}: {found:?}");
    }
}

#[test]
fn another_trap_or_another_quiet_nan_is_the_same() {
    for (before, after) in [
        ("(drop (i32.div_u (i32.const 1) (i32.const 0)))", "unreachable"),
        (&format!("(local.set 0 {NAN})"), "(local.set 0 (f32.const -nan))"),
    ] {
        assert!(matches!(compare_bodies(before, after), Comparison::Same { calls: 3, .. }), "{before}");
    }
}

#[test]
fn a_bound_or_the_bits_of_a_nan_leave_it_open() {
    for (before, after) in [
        ("(loop (br 0))", "(loop (br 0))"),
        (&format!("(f32.store (i32.const 0) {NAN})"), "(f32.store (i32.const 0) (f32.const -nan))"),
    ] {
        assert!(matches!(compare_bodies(before, after), Comparison::Inconclusive(_)), "{before}");
    }
}

#[test]
fn an_unused_import_may_go() {
    let before = module(r#"(module (import "h" "m" (memory 1)) (import "h" "f" (func)))"#);
    assert!(matches!(compare(&before, &module("(module)"), Bounds::default()), Comparison::Same { .. }));
}
