//! Changes a module: its memory grows by a page, and the new page gets a banner.
//!
//!     cargo run --example grow_memory

use wasm_hone::builder::{Builder, Expr};
use wasm_hone::formats;
use wasm_hone::interp::{Imports, Store};
use wasm_hone::ir::{Item, Type};

const INPUT: &[u8] = br#"(module (memory (export "memory") 2 2) (data (i32.const 0) "old data"))"#;
const BANNER: &[u8] = b"built on a Tuesday";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut builder = Builder::read(INPUT)?;
    let Some(Item::Memory(memory)) = builder.module().export("memory") else {
        return Err("the module exports no memory".into());
    };
    let old_end = i32::try_from(builder.module().memories[memory].min_bytes())?;
    let pages = &mut builder.module_mut().memories[memory].limits;
    pages.min += 1;
    pages.max = pages.max.map(|max| max.max(pages.min));

    builder.data(memory, Expr::i32(old_end), BANNER)?;
    let address = builder.global(Type::I32, false, Expr::i32(old_end))?;
    builder.export("banner", Item::Global(address))?;

    let module = formats::read(&builder.finish()?, &Default::default())?.module;
    let mut store = Store::new();
    let instance = store.instantiate(&module, &Imports::new())?;
    let address = store.global(instance.global("banner")?).i32().ok_or("the address is not an i32")?;
    let bytes = store.memory(instance.memory("memory")?);
    assert_eq!(bytes.len(), 3 << 16);
    assert!(bytes.starts_with(b"old data") && bytes[address as usize..].starts_with(BANNER));
    println!("the memory has {} bytes, and the banner is at {address}", bytes.len());
    Ok(())
}
