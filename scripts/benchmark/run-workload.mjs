// Runs one workload on one module and prints what it gives: NAME MODULE PACKAGE_FOLDER CACHE_FOLDER.
import fs from "node:fs";
import path from "node:path";
import { createRequire } from "node:module";
import { workloads } from "./workloads.mjs";

const [name, file, dir, cache] = process.argv.slice(2);
const context = { wasm: fs.readFileSync(file), file, dir, require: createRequire(path.join(cache, "index.js")) };
process.stdout.write(`${await workloads[name](context)}\n`);
