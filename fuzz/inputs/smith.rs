//! Modules from `wasm-smith`, over every feature that it shares with wasm-hone.

use arbitrary::Unstructured;
use wasm_smith::{Config, Module};

use crate::dice::Dice;

/// A module that ends.
pub(crate) fn smith(dice: &Dice) -> Option<Vec<u8>> {
    let on = |chance: u32| dice.percent(chance);
    let (references, simd) = (on(75), on(35));
    let config = Config {
        canonicalize_nans: true,
        disallow_traps: on(70),
        export_everything: on(60),
        bulk_memory_enabled: references || on(50),
        reference_types_enabled: references,
        gc_enabled: references && on(50),
        exceptions_enabled: references && on(50),
        simd_enabled: simd,
        relaxed_simd_enabled: simd && on(30),
        memory64_enabled: on(30),
        threads_enabled: on(20),
        tail_call_enabled: on(50),
        multi_value_enabled: on(70),
        wide_arithmetic_enabled: on(20),
        custom_page_sizes_enabled: on(20),
        compact_imports_enabled: false,
        generate_custom_sections: false,
        limit_arrays_in_const_exprs: true,
        const_expr_fuel: 8,
        min_types: 2,
        max_types: 10,
        min_funcs: 1,
        max_funcs: 6,
        min_exports: 2,
        max_exports: 10,
        max_imports: 4,
        max_instructions: 250,
        max_globals: 6,
        max_tags: 3,
        max_memories: if on(25) { 2 } else { 1 },
        max_tables: if references { 2 } else { 1 },
        max_data_segments: 4,
        max_element_segments: 3,
        max_elements: 8,
        max_table_elements: 16,
        table_max_size_required: true,
        max_memory32_bytes: 2 << 16,
        max_memory64_bytes: 2 << 16,
        memory_max_size_required: true,
        ..Config::default()
    };
    let entropy: Vec<u8> = (0..600).flat_map(|_| dice.bits().to_le_bytes()).collect();
    let mut module = Module::new(config, &mut Unstructured::new(&entropy)).ok()?;
    module.ensure_termination(300).ok()?;
    Some(module.to_bytes())
}
