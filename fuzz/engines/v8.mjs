// Runs both modules of each case that comes in as a line of JSON, and answers with their events.
import { hash } from "node:crypto";
import { createInterface } from "node:readline";
import { Script } from "node:vm";

if (parseInt(process.versions.node) < 24) process.exit(1);

// Only a script can be given a time limit.
const limited = new Script("task()");
const LIMIT = { timeout: 5000 };

function show(value) {
  if (Array.isArray(value)) return value.map(show).join(" ");
  if (Object.is(value, -0)) return "-0";
  return value !== null && (typeof value === "object" || typeof value === "function") ? typeof value : String(value);
}

function run(binary, { imports, calls, numbers }) {
  const steps = [];
  let events = [];
  let turn = 0;
  let exports = {};
  let isReentered = false;
  const tag = new WebAssembly.Tag({ parameters: ["i32"] });
  const next = () => numbers[turn++ % numbers.length];
  const host = {};
  const shared = () => [...Object.entries(host), ...Object.entries(exports)];

  const actions = {
    next,
    echo: (object) => object,
    poke() {
      for (const [, item] of shared()) {
        if (item instanceof WebAssembly.Memory) new Uint8Array(item.buffer)[next() & 1055] = next();
        if (!(item instanceof WebAssembly.Global)) continue;
        try {
          item.value += typeof item.value === "bigint" ? 1n : 1;
        } catch {
          // It is immutable.
        }
      }
    },
    reenter() {
      if (isReentered) return;
      isReentered = true;
      try {
        exports.callback?.();
      } finally {
        isReentered = false;
      }
    },
    throw() {
      if (next() & 1) throw new WebAssembly.Exception(tag, [next()]);
    },
  };

  for (const [name, { kind, min, max, is64, shared, type, mutable }] of imports) {
    const size = is64 ? BigInt : Number;
    const limits = () => ({ initial: size(min), maximum: size(max), address: is64 ? "i64" : "i32", shared });
    host[name] = {
      func: () => (...args) => (events.push(`import ${name} ${show(args)}`), actions[name]?.(...args)),
      memory: () => new WebAssembly.Memory(limits()),
      table: () => new WebAssembly.Table({ element: "anyfunc", ...limits() }),
      global: () => new WebAssembly.Global({ value: type, mutable }, type === "i64" ? BigInt(next()) : next()),
      tag: () => tag,
    }[kind]();
  }

  function describeFailure(error) {
    if (error instanceof WebAssembly.RuntimeError) return "trap";
    if (error instanceof RangeError) return "cut";
    if (error instanceof WebAssembly.Exception) return error.is(tag) ? `throw ${error.getArg(tag, 0)}` : "throw";
    return `refused: ${error.message}`;
  }

  function step(action) {
    let outcome;
    try {
      outcome = `return ${show(action())}`;
    } catch (error) {
      outcome = describeFailure(error);
    }
    for (const [name, item] of shared()) {
      if (item instanceof WebAssembly.Memory) events.push(`${name} ${hash("sha1", new Uint8Array(item.buffer))}`);
      if (item instanceof WebAssembly.Global) events.push(`${name} ${show(item.value)}`);
      if (item instanceof WebAssembly.Table) events.push(`${name} ${item.length}`);
    }
    steps.push(outcome.startsWith("refused") ? outcome : [...events, outcome].join("\n"));
    events = [];
    return outcome.startsWith("return");
  }

  globalThis.task = () => {
    const instantiate = () => void ({ exports } = new WebAssembly.Instance(new WebAssembly.Module(binary), { host }));
    if (!step(instantiate)) return;
    for (const [name, args] of calls) {
      events.push(`call ${name} ${args.join(" ")}`);
      step(() => exports[name](...args.map((arg) => (/\dn$/.test(arg) ? BigInt(arg.slice(0, -1)) : Number(arg)))));
    }
  };
  try {
    limited.runInThisContext(LIMIT);
  } catch (error) {
    if (error.code !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error;
    steps.push("cut");
  }
  return steps;
}

for await (const line of createInterface({ input: process.stdin })) {
  const plan = JSON.parse(line);
  console.log(JSON.stringify(plan.binaries.map((binary) => run(new Uint8Array(binary), plan))));
}
