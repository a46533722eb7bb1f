// Pauses in V8's debugger at each call to `stop`, and prints the stack and each frame's locals as JSON.
// usage: node run.cjs MODULE STACK_SIZE
const { readFileSync } = require("node:fs");
const { Session } = require("node:inspector");

const session = new Session();
session.connect();
session.post("Debugger.enable");

function properties({ objectId }) {
  let found;
  session.post("Runtime.getProperties", { objectId }, (_, { result }) => (found = result));
  return found;
}

function locals(frame) {
  const scope = frame.scopeChain.find(({ type }) => type === "local");
  return properties(scope.object).map(({ value }) => properties(value).find(({ name }) => name === "value").value.value);
}

const stop = () => {
  debugger; // eslint-disable-line no-debugger -- pausing here is how the check reads variables
  return 1;
};
const compiled = new WebAssembly.Module(readFileSync(process.argv[2]));
const { run, memory } = new WebAssembly.Instance(compiled, { env: { stop } }).exports;
session.on("Debugger.paused", ({ params: { callFrames } }) => {
  const frames = callFrames
    .filter(({ scopeChain }) => scopeChain.some(({ type }) => type === "module"))
    .map((frame) => ({ offset: frame.location.columnNumber, locals: locals(frame) }));
  const stack = Buffer.from(memory.buffer, 0, Number(process.argv[3])).toString("hex");
  console.log(JSON.stringify({ frames, stack }));
});
run(5);
