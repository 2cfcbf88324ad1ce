// Says at the start what a collection has that makes its mock answer differently than expected.
import { asArray, asObject } from '../../../../base/json.ts';
import { childSource, type Source, type Warn } from '../../../../base/source.ts';
import { formatList, plural } from '../../../../base/wording.ts';
import type { Located } from '../../../schema/schema-set.ts';
import type { Operation } from '../../model.ts';
import type { SavedExample } from '../../saved/model.ts';
import { listPathWildcards, listWildcards } from '../../saved/template.ts';
import { childEntries } from '../reader.ts';
import type { Item } from './items.ts';

const MAX_NAMED = 3;
const SETS_VARIABLE =
  /\bpm\.(environment|\w*variables|globals)\.set\b|\bset(Environment|Global)Variable\b/i;

/** Other scripts only test an answer, which does not matter to a mock. */
function findVariableScripts(node: Located): Source[] {
  const own = asArray(asObject(node.value).event).flatMap((event, i) => {
    const code = [asObject(asObject(event).script).exec].flat().join('\n');
    return SETS_VARIABLE.test(code) ? [childSource(node.source, 'event', i)] : [];
  });
  const children = childEntries(node, 'item').flatMap(([, child]) => findVariableScripts(child));
  return [...own, ...children];
}

function listUnknownVariables({ request, headers, body }: SavedExample): string[] {
  const inPath = listPathWildcards(request);
  const inAnswer = listWildcards([body, ...headers.map(([, value]) => value)]);
  return inAnswer.filter((name) => !inPath.includes(name) && /^[\w$.:-]+$/.test(name));
}

function noteUnusableMethods(items: Item[], warn: Warn): void {
  const requests = items.flatMap((item) => [item, ...item.examples]).map(({ request }) => request);
  for (const { saved, source } of requests) {
    if (/^[A-Z][A-Z_-]*$/.test(saved.method)) continue;
    const message = `"${saved.method}" is not an HTTP method, so no request will match this one.`;
    warn(childSource(source, 'method'), message, 'harmless');
  }
}

export function noteLimits(root: Located, items: Item[], warn: Warn): void {
  noteUnusableMethods(items, warn);
  const scripts = findVariableScripts(root);
  if (scripts[0]) {
    const count = plural(scripts.length, 'script sets', 'scripts set');
    warn(
      scripts[0],
      `Scripts are not run. ${count} variables, which keep their saved values.`,
      'harmless',
    );
  }

  const examples = items.flatMap((item) => item.examples.map(({ saved }) => saved));
  const incomplete = examples.filter((example) => listUnknownVariables(example).length > 0);
  if (incomplete[0]) {
    const names = [...new Set(incomplete.flatMap(listUnknownVariables))];
    const list = formatList(
      names.map((name) => `{{${name}}}`),
      'and',
      MAX_NAMED,
    );
    const message =
      `Variables with no value are sent as they are written: ${list}. ` +
      'If an environment has them, give its file after the collection.';
    warn(incomplete[0].sources.body, message, 'harmless');
  }
}

/** Postman's mock answers such a request with 404, so the difference is worth a line. */
export function noteMissingExamples(operations: Operation[], warn: Warn): void {
  const bare = operations.filter(({ saved }) => saved?.examples.length === 0);
  if (!bare[0]) return;
  const list = formatList(
    bare.map(({ name }) => name),
    'and',
    MAX_NAMED,
  );
  const message = `With no saved example that fits, the answer is an empty 200: ${list}.`;
  warn(bare[0].source, message, 'harmless');
}
