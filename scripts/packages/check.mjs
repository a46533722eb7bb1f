#!/usr/bin/env node
// Optimizes modules of popular npm and PyPI packages, validates each in V8, and compares what its own
// JavaScript API gives before and after. Needs Node 24, npm and pip. WORK keeps downloads and outputs.
//
// usage: scripts/packages/check.mjs PATH/TO/wasm-hone WORK [NAME...] [-FLAG...]     (the default is -Oz)

import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";

import { MODULES, NPM, PYPI } from "./modules.mjs";

function install(work) {
  const manifest = JSON.stringify({ private: true, dependencies: NPM, pypi: PYPI });
  const stamp = join(work, "installed.json");
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === manifest) return;
  const run = (...command) => execFileSync(command[0], command.slice(1), { cwd: work, stdio: "inherit" });
  writeFileSync(join(work, "package.json"), manifest);
  run("npm", "install", "--silent", "--ignore-scripts", "--legacy-peer-deps");
  run("pip", "install", "--quiet", "--no-deps", "--upgrade", "--target", "pypi", ...PYPI);
  // A package's name is looked up from the file that imports it.
  writeFileSync(join(work, "load.mjs"), "export default (name) => import(name);\n");
  writeFileSync(stamp, manifest);
}

/** What the command printed. */
function output(command, args) {
  const done = spawnSync(command, args, { encoding: "utf8", maxBuffer: 1 << 28, timeout: 600_000 });
  if (done.status !== 0) throw new Error(done.error?.message ?? done.stderr.slice(-2000));
  return done.stdout;
}

/** The row of the table for one module. It throws if anything is wrong. */
function check(binary, flags, name) {
  const { producer, path, run } = MODULES[name];
  const optimized = join("out", `${name}.wasm`);
  const start = performance.now();
  output(binary, [path, ...flags, "-o", optimized]);
  const seconds = (performance.now() - start) / 1000;
  const [before, after] = [readFileSync(path), readFileSync(optimized)];
  new WebAssembly.Module(after, { builtins: ["js-string"] });
  if (run) {
    const runner = join(import.meta.dirname, "run.mjs");
    const [expected, actual] = [path, optimized].map((file) => output(process.execPath, [runner, name, file]));
    if (expected !== actual) throw new Error("the output gives another result");
  }
  const ratio = (after.length / before.length).toFixed(3);
  return [name, producer, before.length, after.length, ratio, seconds.toFixed(1), run ? "same result" : "valid"];
}

const [binary, work, ...rest] = process.argv.slice(2);
const [flags, names] = [true, false].map((isFlag) => rest.filter((word) => word.startsWith("-") === isFlag));
if (!work || names.some((name) => !(name in MODULES))) {
  console.error(`usage: check.mjs PATH/TO/wasm-hone WORK [NAME...] [-FLAG...]\nnames: ${Object.keys(MODULES)}`);
  process.exit(1);
}
const absolute = resolve(binary);
mkdirSync(join(work, "out"), { recursive: true });
install(work);
process.chdir(work);

const print = (cells) => console.log(`| ${cells.join(" | ")} |`);
print(["module", "producer", "input", "output", "ratio", "seconds", "in V8"]);
print(Array(7).fill("---"));
for (const name of names.length ? names : Object.keys(MODULES)) {
  try {
    print(check(absolute, flags.length ? flags : ["-Oz"], name));
  } catch (error) {
    console.error(`error: ${name}: ${error.message}`);
    process.exitCode = 1;
  }
}
