//! Runs a module in the interpreter, with a host function that reads the module's memory.
//!
//!     cargo run --example host_functions

use std::cell::RefCell;
use std::rc::Rc;

use wasm_hone::formats::{ReadOptions, read};
use wasm_hone::interp::{Error, Imports, Store, Trap, Value};
use wasm_hone::ir::Type;

const GREETER: &str = r#"(module
  (import "host" "say" (func $say (param i32 i32)))
  (import "host" "times" (global $times i32))
  (memory (export "memory") 1)
  (data (i32.const 16) "hello")
  (func (export "greet") (result i32) (local $done i32)
    (loop
      (call $say (i32.const 16) (i32.const 5))
      (br_if 0 (i32.lt_u (local.tee $done (i32.add (local.get $done) (i32.const 1))) (global.get $times))))
    (local.get $done)))"#;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let module = read(GREETER.as_bytes(), &ReadOptions::default())?.module;
    let mut store = Store::new();
    store.set_fuel(10_000);

    let heard = Rc::new(RefCell::new(Vec::new()));
    let ear = heard.clone();
    let say = store.add_func(&[Type::I32, Type::I32], &[], move |caller, args| {
        let [start, len] = [0, 1].map(|position| args[position].i32().unwrap_or(0) as u32 as usize);
        let memory = caller.memory(caller.instance()?.memory("memory")?);
        let bytes = memory.get(start..).and_then(|rest| rest.get(..len)).ok_or(Trap::MemoryOutOfBounds)?;
        ear.borrow_mut().push(str::from_utf8(bytes).map_err(Error::host)?.to_owned());
        Ok(Vec::new())
    });
    let times = store.add_global(Type::I32, false, Value::I32(2))?;

    let mut imports = Imports::new();
    imports.define("host", "say", say).define("host", "times", times);
    let instance = store.instantiate(&module, &imports)?;

    assert_eq!(instance.call(&mut store, "greet", &[])?, [Value::I32(2)]);
    assert_eq!(*heard.borrow(), ["hello", "hello"]);
    println!("the module said {:?}", heard.borrow());
    Ok(())
}
