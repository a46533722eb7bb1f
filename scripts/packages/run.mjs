// Prints the result of one module's workload, with FILE in place of the module that the package ships.
//
// usage, in the folder that check.mjs filled: node run.mjs NAME FILE

import { readFileSync, writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";

import { MODULES } from "./modules.mjs";

const [name, file] = process.argv.slice(2);
const { path, run } = MODULES[name];
const [shipped, replacement] = [readFileSync(path), readFileSync(file)];

// Each package loads its module in its own way, but all end at the engine.
let wasReplaced = false;
function replace(source) {
  if (source instanceof WebAssembly.Module || !shipped.equals(new Uint8Array(source))) return source;
  wasReplaced = true;
  return replacement;
}
const { compile, instantiate, Module } = WebAssembly;
Object.assign(WebAssembly, {
  Module: new Proxy(Module, { construct: (_, [source, ...rest]) => new Module(replace(source), ...rest) }),
  compile: (source, ...rest) => compile(replace(source), ...rest),
  instantiate: (source, ...rest) => instantiate(replace(source), ...rest),
  compileStreaming: async (response) => WebAssembly.compile(await (await response).arrayBuffer()),
  instantiateStreaming: async (response, imports) =>
    WebAssembly.instantiate(await (await response).arrayBuffer(), imports),
});

const { default: load } = await import(pathToFileURL("load.mjs"));
const result = await run(load, shipped);
if (!wasReplaced) throw new Error("the workload did not load the module");
const plain = (_, value) => (ArrayBuffer.isView(value) ? value.join() : typeof value === "bigint" ? `${value}` : value);
const text = JSON.stringify(result, plain);
writeFileSync(`out/${name}.json`, text);
// Some packages leave timers running.
process.stdout.write(text, () => process.exit());
