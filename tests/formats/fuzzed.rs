//! The checks of the readers' fuzz targets, on inputs that once failed them.

#[path = "../../fuzz/readers/checks.rs"]
mod checks;

use wasm_hone_formats::parse_text;

#[test]
fn the_checks_pass_on_sound_input() {
    let text = include_bytes!("../../examples/primes.wat");
    checks::text(text);
    let binary = parse_text(text).unwrap();
    checks::binary(&binary);
    checks::debug(
        &[&binary[..], b"\0--map\0", include_bytes!("../../lit-tests/debug/inputs/index.map")].concat(),
    );
}
