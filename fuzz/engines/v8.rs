//! V8, in one Node process that takes a case on each line of its input.

use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};

use serde_json::{Value as Json, json};
use wasm_hone_ir::{Item, Limits, Module};

use super::{Engine, Plan};
use crate::Result;

pub(super) struct Node {
    process: Child,
    replies: BufReader<ChildStdout>,
}

impl Node {
    pub(super) fn start(program: &Path) -> Result<Self> {
        let mut command = Command::new(program);
        command.args(["--input-type=module", "--eval", include_str!("v8.mjs")]);
        let started = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
        let mut process =
            started.map_err(|error| format!("cannot run {}: {error}; pass --node", program.display()))?;
        let replies = BufReader::new(process.stdout.take().ok_or("Node has no output")?);
        Ok(Self { process, replies })
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        // Waiting closes its input, which ends it.
        _ = self.process.wait();
    }
}

fn describe_import(module: &Module, item: Item) -> Json {
    let sized = |kind: &str, limits: Limits, shared: bool| json!({ "kind": kind, "min": limits.min, "max": limits.max, "is64": limits.is_64, "shared": shared });
    match item {
        Item::Memory(id) => sized("memory", module.memories[id].limits, module.memories[id].shared),
        Item::Table(id) => sized("table", module.tables[id].limits, false),
        Item::Global(id) => {
            let global = &module.globals[id];
            json!({ "kind": "global", "type": format!("{:?}", global.ty), "mutable": global.mutable })
        }
        Item::Tag(_) => json!({ "kind": "tag" }),
        _ => json!({ "kind": "func" }),
    }
}

impl Engine for Node {
    fn run(&mut self, plan: &Plan<'_>) -> Result<[Vec<String>; 2]> {
        let argument = |value: &wasm_hone_interp::Value| match value.literal() {
            Some(wasm_hone_ir::Literal::I64(number)) => format!("{number}n"),
            _ => value.to_string().replace("inf", "Infinity"),
        };
        let calls = plan
            .calls
            .iter()
            .map(|(name, args)| json!([name, args.iter().map(argument).collect::<Vec<_>>()]));
        let imports = plan.original.imports().into_iter();
        let imports =
            imports.map(|(import, item)| json!([import.name, describe_import(plan.original, item)]));
        let request = json!({
            "binaries": plan.binaries,
            "imports": imports.collect::<Vec<_>>(),
            "calls": calls.collect::<Vec<_>>(),
            "numbers": plan.numbers,
        });
        self.process
            .stdin
            .as_mut()
            .ok_or("Node has no input")?
            .write_all(format!("{request}\n").as_bytes())?;
        let mut reply = String::new();
        if self.replies.read_line(&mut reply)? == 0 {
            return Err("Node ended early; the fuzzer needs Node 24 or later, which --node names".into());
        }
        Ok(serde_json::from_str(&reply)?)
    }
}
