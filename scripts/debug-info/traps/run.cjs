// Prints V8's stack trace for one trap and, given a source map, the line that Node finds in it.
// usage: node run.cjs MODULE NUMBER [MAP]
const { readFileSync } = require("node:fs");
const { SourceMap } = require("node:module");

const [file, number, map] = process.argv.slice(2);
const { run } = new WebAssembly.Instance(new WebAssembly.Module(readFileSync(file))).exports;
try {
  run(Number(number));
  process.exitCode = 1;
} catch (error) {
  console.log(error.stack);
  if (map) {
    const offset = Number(/wasm-function\[\d+\]:(0x[0-9a-f]+)/.exec(error.stack)[1]);
    const entry = new SourceMap(JSON.parse(readFileSync(map, "utf8"))).findEntry(0, offset);
    console.log(`${entry.originalSource}:${entry.originalLine + 1}`);
  }
}
