import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { resolveOptions } from '../../src/app/options/options.ts';
import { parseDocument } from '../../src/base/documents/document.ts';
import { runCheck } from '../../src/commands/check/run.ts';
import { runDiff } from '../../src/commands/diff/run.ts';
import { runLearn } from '../../src/commands/learn/run.ts';
import { folderWith } from './files.js';
import { harOf } from './har.js';

const log = { info() {}, warn() {}, error() {} };
const toOptions = (given) =>
  resolveOptions(Object.entries(given).map(([name, value]) => ({ name, value, label: name })));

/** Compares two documents, and returns the changes. */
export async function diffOf(old, now, entries) {
  const folder = folderWith({
    'old.json': old,
    'new.json': now,
    'calls.har': harOf(entries ?? []),
  });
  const specs = { old: join(folder, 'old.json'), new: join(folder, 'new.json') };
  const hars = entries ? [join(folder, 'calls.har')] : [];
  return (await runDiff({ specs, hars, options: toOptions({}), log, onLoaded() {} })).changes;
}

export const summarize = (changes) => changes.map(({ level, message }) => `${level}: ${message}`);

/**
 * Learns from some entries. With a spec it edits that, and without one it writes one. `remaining`
 * is what `apimock check` then finds, and `again` is what a second run fixes.
 */
export async function learnFrom(spec, entries, options = {}) {
  const folder = folderWith({ 'calls.har': harOf(entries), ...(spec && { 'openapi.yaml': spec }) });
  const path = join(folder, 'openapi.yaml');
  const hars = [join(folder, 'calls.har')];
  const edit = () =>
    runLearn({ spec: path, hars, options: toOptions({ write: true, ...options }), log });
  const create = () => runLearn({ hars, options: toOptions({ output: path, ...options }), log });
  const lesson = await (spec ? edit() : create());
  const bytes = readFileSync(path);
  const report = await runCheck({
    specs: [path],
    hars,
    options: toOptions({}),
    log,
    onLoaded() {},
  });
  const remaining = report.findings
    .filter(({ severity }) => severity !== 'note')
    .map(({ message }) => message);
  const again = (await runLearn({ spec: path, hars, options: toOptions({ write: true }), log }))
    .fixes;
  return {
    ...lesson,
    text: String(bytes),
    spec: parseDocument(path, bytes).value,
    remaining,
    again,
  };
}
