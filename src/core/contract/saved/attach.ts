import type { Warn } from '../../../base/source.ts';
import type { Api, Operation } from '../model.ts';
import type { Router } from '../router.ts';
import type { SavedCalls, SavedRequest, SavedSegment } from './model.ts';
import { toText } from './template.ts';

function toPath(segments: SavedSegment[]): string {
  const texts = segments.map(({ template, value }) => value ?? toText(template));
  return texts.map((text) => `/${text.replace(/[%/?#]/g, encodeURIComponent)}`).join('');
}

/** Finds the operation of a spec that a saved request calls. */
function findOperation(specs: Router, request: SavedRequest): Operation | undefined {
  const find = (path: string): Operation | undefined =>
    specs.match(request.method, path).routes[0]?.operation;
  const basePath = toPath(request.base);
  const path = toPath(request.segments);
  const operation = find(basePath + path);
  if (operation || basePath === '') return operation;

  // Two different base paths mean two APIs. A spec that has none may be served under any.
  const unbased = find(path);
  if (!unbased || unbased.basePaths[0]) return undefined;
  unbased.basePaths = [...new Set(['', ...unbased.basePaths, basePath])];
  return unbased;
}

/** Moves an operation's examples to the spec. Returns whether the spec has all of its requests. */
function attachOperation(specs: Router, { method, saved }: Operation): boolean {
  const { requests, examples } = saved as SavedCalls;
  const targets = requests.map((request) => findOperation(specs, request));
  for (const example of examples) {
    if (example.request.method !== method) continue;
    const target = findOperation(specs, example.request);
    // An example that was saved for another URL has an operation of its own as well.
    if (requests.length === 0) targets.push(target);
    if (!target) continue;
    target.saved ??= { hasSpec: true, requests: [], examples: [], neighbours: [] };
    if (!target.saved.examples.includes(example)) target.saved.examples.push(example);
  }
  return targets.every(Boolean);
}

/**
 * Makes the specs the contract of a collection that is given beside them. Where both have an
 * operation, the spec's stays and gets the saved examples. The collection keeps the others.
 */
export function attachToSpecs(collection: Api, specs: Router, warn: Warn): void {
  const left = collection.operations.filter((operation) => !attachOperation(specs, operation));
  const [first] = left;
  if (first && left.length === collection.operations.length) {
    const message =
      'No request of this collection is in a spec, so it is served as an API of its own and its ' +
      'saved answers are not checked. If both describe one API, compare their base paths.';
    warn(first.source, message, 'harmless');
    return;
  }
  for (const { name, source } of left) {
    warn(source, `${name} is not in the spec, so its saved answers are not checked.`, 'harmless');
  }
  collection.operations = left;
}
