// Checks the toolbox on real modules, against V8 and against the files' own bytes.
//
//     node scripts/check-toolbox.mjs BINARY MODULE.wasm...
//
// Modules that use exnref need Node 24.
// @ts-check
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';

const [binary, ...files] = process.argv.slice(2);
assert(files.length > 0, 'usage: check-toolbox.mjs BINARY MODULE.wasm...');

/** @type {(...args: string[]) => Buffer} */
const run = (...args) => execFileSync(binary, args, { maxBuffer: Infinity });
/** @type {(...args: string[]) => Record<string, any>[]} */
const rows = (...args) => JSON.parse(run(...args, '--format=json').toString()).rows;
/** @type {(list: Record<string, any>[]) => unknown[]} */
const entries = list => list.map(({ module, name, kind }) => [module, name, kind]);

/** @type {(file: string, folder: string) => string} */
function check(file, folder) {
  const bytes = readFileSync(file), module = new WebAssembly.Module(bytes);
  const imports = rows('inspect', 'imports', file), exports = rows('inspect', 'exports', file);
  assert.deepEqual(entries(imports), entries(WebAssembly.Module.imports(module)));
  assert.deepEqual(entries(exports), entries(WebAssembly.Module.exports(module)));

  const customs = rows('inspect', 'customs', file);
  // V8 cannot list custom sections, so it is also asked for the usual ones.
  for (const name of new Set([...customs.map(row => row.name), 'name', 'producers', 'target_features'])) {
    const ours = customs.filter(row => row.name === name), theirs = WebAssembly.Module.customSections(module, name);
    assert.deepEqual(ours.map(row => row.size), theirs.map(data => data.byteLength), name);
    ours.forEach((row, at) => {
      assert(run('custom', 'get', file, name, `--id=${row.id}`).equals(Buffer.from(theirs[at])), name);
    });
  }

  const data = join(folder, 'data'), added = join(folder, 'added.wasm');
  writeFileSync(data, 'x'.repeat(300));
  for (const place of [[], ['--before=code']]) {
    run('custom', 'add', file, 'probe', data, ...place, '-o', added);
    assert(run('custom', 'get', added, 'probe').equals(readFileSync(data)));
    assert(run('custom', 'remove', added, 'probe').equals(bytes), 'adding and removing changed the file');
  }

  const views = ['--by=sections', '--by=functions', '--by=crates', '--retained'];
  if (customs.some(row => row.name === '.debug_info')) views.push('--by=compileunits');
  for (const view of views) {
    assert.equal(rows('size', file, view).reduce((sum, row) => sum + row.bytes, 0), bytes.length, view);
  }
  return `${imports.length} imports, ${exports.length} exports and ${customs.length} custom sections as in V8; ` +
    `${views.length} size views add up to ${bytes.length}`;
}

const folder = mkdtempSync(join(tmpdir(), 'check-toolbox-'));
try {
  for (const file of files) console.log(`${basename(file)}: ${check(file, folder)}`);
} finally {
  rmSync(folder, { recursive: true });
}
