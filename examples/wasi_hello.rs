//! Builds a WASI command from nothing, optimizes it, and runs it in the interpreter.
//!
//!     cargo run --example wasi_hello [OUTPUT.wasm]

use std::cell::RefCell;
use std::rc::Rc;

use wasm_hone::builder::{Builder, Expr};
use wasm_hone::interp::{Imports, Store, Trap, Value};
use wasm_hone::ir::{Access, Import, Item, Limits, Op, Type};
use wasm_hone::{Levels, Options, formats};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const WASI: &str = "wasi_snapshot_preview1";
const GREETING: &str = "Hello, world!\n";
const STDOUT: i32 = 1;
/// The addresses of the buffer's description, of the count of bytes written, and of the text.
const BUFFER: i32 = 0;
const WRITTEN: i32 = 8;
const TEXT: i32 = 16;

fn build() -> Result<Builder> {
    let mut builder = Builder::new();
    let fd_write = builder.import_func(Import::new(WASI, "fd_write"), &[Type::I32; 4], &[Type::I32])?;
    let memory = builder.memory(Limits::new(1, None))?;
    builder.data(memory, Expr::i32(TEXT), GREETING)?;

    let print = builder.declare_func("print", &[Type::I32, Type::I32], &[])?;
    builder.define(print, |func| {
        let store = |offset, local| {
            Expr::access(Access::I32Store, memory, offset, [Expr::i32(BUFFER), Expr::get(local)])
        };
        let write = Expr::call(fd_write, [STDOUT, BUFFER, 1, WRITTEN].map(Expr::i32));
        [store(0, func.param(0)), store(4, func.param(1)), Expr::op(Op::Drop, [write])]
    })?;
    let start = builder.declare_func("_start", &[], &[])?;
    builder.define(start, |_| [Expr::call(print, [TEXT, GREETING.len() as i32].map(Expr::i32))])?;

    builder.export("_start", Item::Func(start))?;
    builder.export("memory", Item::Memory(memory))?;
    Ok(builder)
}

/// Runs a command whose only import is `fd_write`, and gives what it wrote.
fn run(binary: &[u8]) -> Result<String> {
    let (mut store, output) = (Store::new(), Rc::new(RefCell::new(Vec::new())));
    let sink = output.clone();
    let fd_write = store.add_func(&[Type::I32; 4], &[Type::I32], move |caller, args| {
        let [buffers, count, written] = [1, 2, 3].map(|at| args[at].i32().unwrap_or(0) as u32 as usize);
        let memory = caller.instance()?.memory("memory")?;
        let (memory, mut total) = (caller.memory_mut(memory), 0);
        for buffer in (buffers..).step_by(8).take(count) {
            let word =
                |at: usize| memory.get(at..)?.first_chunk().map(|&bytes| u32::from_le_bytes(bytes) as usize);
            let bytes =
                word(buffer).zip(word(buffer + 4)).and_then(|(start, len)| memory.get(start..)?.get(..len));
            let bytes = bytes.ok_or(Trap::MemoryOutOfBounds)?;
            sink.borrow_mut().extend_from_slice(bytes);
            total += bytes.len() as u32;
        }
        memory
            .get_mut(written..written + 4)
            .ok_or(Trap::MemoryOutOfBounds)?
            .copy_from_slice(&total.to_le_bytes());
        Ok(vec![Value::I32(0)])
    });
    let module = formats::read(binary, &Default::default())?.module;
    let instance = store.instantiate(&module, Imports::new().define(WASI, "fd_write", fd_write))?;
    instance.call(&mut store, "_start", &[])?;
    Ok(String::from_utf8(output.take())?)
}

fn main() -> Result<()> {
    let builder = build()?;
    let (plain, optimized) = (builder.finish()?, builder.optimize(&Options::new().level(Levels::OZ))?.bytes);
    assert!(optimized.len() < plain.len());

    let output = run(&optimized)?;
    assert_eq!(output, GREETING);
    println!("{} bytes, optimized to {}, say {output:?}", plain.len(), optimized.len());
    if let Some(path) = std::env::args_os().nth(1) {
        std::fs::write(path, optimized)?;
    }
    Ok(())
}
