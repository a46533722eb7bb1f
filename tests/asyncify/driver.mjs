// Usage: node driver.mjs PLAIN.wasm ASYNCIFIED.wasm...
// Runs program.wat without pausing, then each asyncified form of it with a pause at every import,
// and fails unless the results and the calls to the import are the same.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";

const [NORMAL, UNWINDING, REWINDING] = [0, 1, 2];
const [BUFFER, STACK_START, STACK_END] = [16, 24, 4096];
const CASES = [["loops", 9], ["indirect", 9], ["recursion", 12]];

/** @param {string} path @param {(value: number) => number} sleep */
function instantiate(path, sleep) {
  return new WebAssembly.Instance(new WebAssembly.Module(readFileSync(path)), { env: { sleep } }).exports;
}

/** @param {string} path */
function runPlain(path) {
  const log = [];
  const wasm = instantiate(path, (value) => log.push(value) + value);
  return { results: CASES.map(([name, argument]) => wasm[name](argument)), log };
}

/** @param {string} path */
async function runPausing(path) {
  const log = [];
  const wasm = instantiate(path, (value) => {
    if (wasm.asyncify_get_state() === REWINDING) {
      wasm.asyncify_stop_rewind();
      assert.equal(value, log.at(-1), "a rewind passes the same argument");
      return log.length + value;
    }
    log.push(value);
    wasm.asyncify_start_unwind(BUFFER);
    return -1;
  });
  const header = new Uint32Array(wasm.memory.buffer, BUFFER, 2);
  header.set([STACK_START, STACK_END]);

  const results = [];
  let pauses = 0;
  for (const [name, argument] of CASES) {
    let result = wasm[name](argument);
    while (wasm.asyncify_get_state() === UNWINDING) {
      wasm.asyncify_stop_unwind();
      pauses += 1;
      await new Promise(setImmediate);
      wasm.asyncify_start_rewind(BUFFER);
      result = wasm[name]();
    }
    assert.equal(wasm.asyncify_get_state(), NORMAL);
    assert.equal(header[0], STACK_START, "every frame was taken back");
    results.push(result);
  }
  assert.equal(pauses, log.length);
  return { results, log };
}

const [plain, ...asyncified] = process.argv.slice(2);
const expected = runPlain(plain);
for (const path of asyncified) {
  assert.deepEqual(await runPausing(path), expected, path);
  console.log(`${path}: ${expected.results.join(" ")} after ${expected.log.length} pauses`);
}
