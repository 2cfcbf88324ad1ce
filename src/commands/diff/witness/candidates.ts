// Lists values that may tell two schemas apart. The validator has the last word on each.
import { asArray, asObject, type JsonObject } from '../../../base/json.ts';
import { Random } from '../../../base/random.ts';
import { compilePatternText } from '../../../core/generate/pattern-text.ts';
import { getOutline } from '../../../core/schema/outline.ts';
import type { Side } from '../../../core/schema/schema.ts';
import { getReceiver, getSender } from '../change.ts';
import { findBound, listBoundKeywords } from '../schemas/constraints.ts';
import type { Difference } from '../schemas/difference.ts';
import { viewObject } from '../schemas/objects.ts';
import { collect, type Variant } from '../schemas/variants.ts';
import { PLAIN_VALUES, putFirst, sampleSchemas, sampleVariant } from './samples.ts';

const MAX_TEXT_LENGTH = 100_000;
const MAX_ENTRIES = 2000;
const SEEDS = [1, 2, 3, 4, 5, 6];
const ODD_TEXTS = ['unlisted', 'A', '0', 'a b', '#!', 'é', ''];
const ODD_NUMBERS = [0, 1, -1, 0.5, 987_654, 2 ** 31, -(2 ** 31) - 1, 2 ** 32];
export const OTHER_KEY = 'other';

interface Search {
  sent: Variant;
  received: Variant | undefined;
  flow: Side;
  /** The smallest value that the sender accepts. */
  base: unknown;
}

const listVariants = ({ sent, received }: Search): Variant[] =>
  received?.kind === sent.kind ? [received, sent] : [sent];

/** The numbers or the sizes at and around the bounds of both sides. */
function listEdges(search: Search): number[] {
  const bounds = listVariants(search).flatMap((variant) =>
    listBoundKeywords(variant.kind).flatMap((keyword) => findBound(variant, keyword) ?? []),
  );
  return bounds.map(({ value }) => Number(value)).flatMap((bound) => [bound + 1, bound - 1, bound]);
}

const listSizes = (search: Search, limit: number): number[] =>
  listEdges(search).filter((size) => size >= 0 && size <= limit);

function* listNumbers(search: Search): Iterable<unknown> {
  const edges = [...listEdges(search), Number(search.base)];
  yield* edges;
  for (const unit of collect(search.sent, 'multipleOf').map(Number)) {
    yield* edges.flatMap((edge) =>
      [Math.floor(edge / unit), Math.floor(edge / unit) + 1].map((count) => count * unit),
    );
  }
  yield* edges.map((edge) => edge + 0.5);
  yield* ODD_NUMBERS;
}

function* listTexts(search: Search): Iterable<unknown> {
  const base = String(search.base);
  for (const size of listSizes(search, MAX_TEXT_LENGTH)) {
    yield base.slice(0, size).padEnd(size, base.at(-1) ?? 'a');
    yield base.padStart(size, base[0] ?? 'a');
  }
  yield* ODD_TEXTS;
  yield* ODD_TEXTS.flatMap((odd) => [base + odd, odd + base.slice(odd.length)]);
}

/** Makes a list of a given length that starts with some items. */
export function fillList(
  variant: Variant,
  flow: Side,
  length: number,
  start: unknown[] = [],
): unknown[] {
  const items = collect(variant, 'items');
  const mustDiffer = collect(variant, 'uniqueItems').includes(true);
  const plain = sampleSchemas(items, flow);
  return Array.from({ length }, (_, i) => {
    if (i < start.length) return start[i];
    const positional = collect(variant, 'prefixItems').flatMap((tuple) => tuple[i] ?? []);
    if (positional.length > 0) return sampleSchemas(positional, flow);
    return mustDiffer ? sampleSchemas(items, flow, 'edge', i + 1) : plain;
  });
}

function* listLists(search: Search): Iterable<unknown> {
  const { sent, flow } = search;
  const base = asArray(search.base);
  for (const size of [...listSizes(search, MAX_ENTRIES), 0, 1, 2, 3])
    yield fillList(sent, flow, size, base);
  for (const item of [...fillList(sent, flow, 1, base), ...Object.values(PLAIN_VALUES)]) {
    yield [...base, item];
    yield [...base, item, item];
  }
}

/** The names that the receiver's conditions and patterns are about. */
function listTellingNames({ received }: Search): string[] {
  if (!received) return [];
  const maps = [
    ...collect(received, 'dependentRequired'),
    ...collect(received, 'dependentSchemas'),
  ];
  const matching = collect(received, 'patternProperties')
    .flat()
    .map(([{ regex }]) => compilePatternText(regex.regex)(new Random(1), false));
  return [...maps.flatMap((map) => [...map.keys()]), ...matching];
}

function* listObjects(search: Search, property: string | undefined): Iterable<unknown> {
  const { sent, received, flow } = search;
  const base = asObject(search.base);
  const { properties, others } = viewObject(sent, flow);
  const sample = (name: string): unknown =>
    sampleSchemas(properties.get(name)?.schemas ?? others, flow);
  const withProperty = (name: string, value = sample(name)): JsonObject =>
    putFirst(base, name, value);
  if (property !== undefined) {
    yield Object.fromEntries(Object.entries(base).filter(([name]) => name !== property));
    yield withProperty(property);
    return;
  }
  for (const name of [...listTellingNames(search), OTHER_KEY, '#!']) {
    yield withProperty(name);
    yield* Object.values(PLAIN_VALUES).map((value) => withProperty(name, value));
  }
  for (const size of listSizes(search, MAX_ENTRIES)) {
    const invented = Array.from({ length: size }, (_, i) => `${OTHER_KEY}${i + 1}`);
    const names = [...new Set([...Object.keys(base), ...properties.keys(), ...invented])];
    yield Object.fromEntries(
      names.slice(0, size).map((name) => [name, base[name] ?? sample(name)]),
    );
  }
  const conditions = received ? [...collect(received, 'if'), ...collect(received, 'not')] : [];
  for (const condition of conditions.filter((schema) => getOutline(schema).types.has('object'))) {
    yield { ...base, ...asObject(sampleSchemas([condition], flow, 'maximal')) };
  }
}

export function* listCandidates(difference: Difference, flow: Side): Iterable<unknown> {
  const sent = difference.variants[getSender(flow)];
  yield* difference.values ?? sent?.values ?? [];
  if (!sent || difference.values || sent.values) return;
  const base = sampleVariant(sent, flow);
  const search = { sent, received: difference.variants[getReceiver(flow)], flow, base };
  // An empty text says little of why it is refused, so it comes last.
  if (base !== '') yield base;
  if (sent.kind === 'number') yield* listNumbers(search);
  if (sent.kind === 'string') yield* listTexts(search);
  if (sent.kind === 'array') yield* listLists(search);
  if (sent.kind === 'object') yield* listObjects(search, difference.property);
  yield sampleVariant(sent, flow, 'maximal');
  for (const seed of sent.kind === 'object' ? [] : SEEDS)
    yield sampleVariant(sent, flow, 'edge', seed);
}
