//! The output does not depend on the number of threads.

use crate::sandbox::{Sandbox, binary_of};

/// Functions of many sizes that call each other, some alike and some equal.
fn many_functions() -> String {
    let function = |index: usize| {
        let step = format!(
            "(if (i32.and (local.get $x) (i32.const {mask}))
               (then (local.set $y (i32.add (call $f{callee} (local.get $y) (i32.const 0)) (global.get $g{global})))))
             (i32.store offset={mask} (local.get $y) (i32.mul (local.get $x) (i32.const 4)))",
            mask = index % 9,
            callee = index * 7 / 16,
            global = index % 3,
        );
        let export = if index % 4 == 3 { format!(r#"(export "f{index}")"#) } else { String::new() };
        let steps = step.repeat(index % 6);
        format!("(func $f{index} {export} (param $x i32) (param $y i32) (result i32) {steps} (local.get $y))")
    };
    let globals = r#"(global $g0 i32 (i32.const 5)) (global $g1 (mut i32) (i32.const 6))
                     (global $g2 (export "g") (mut i32) (i32.const 7))"#;
    format!(r#"(module (memory (export "m") 1) {globals} {})"#, (0..400).map(function).collect::<String>())
}

#[test]
fn one_two_and_seven_threads_give_the_same_bytes() {
    let sandbox = Sandbox::with(binary_of(&many_functions()));
    for flags in ["", "-O3 -g", "-Oz", "-Oz --size-goal=raw"] {
        let [one, two, seven] =
            [1, 2, 7].map(|threads| sandbox.output(&format!("{flags} --threads={threads}")));
        assert!(one.len() > 1000 && one == two && one == seven, "{flags}");
    }
}
