// What the bodies of calls say about their paths.
import { asArray, isObject } from '../../../base/json.ts';
import { normalizeName, singular } from '../../../base/names.ts';
import { percentDecode } from '../../../core/http/url-encoding.ts';
import { readBody } from '../bodies.ts';
import { type Call, wasAccepted } from '../call.ts';
import type { Secrets } from '../secrets.ts';

export interface Segment {
  text: string;
  /** An ending such as `.json` or `:cancel`, which is fixed even if the text varies. */
  suffix: string;
}

export interface PathCall {
  call: Call;
  segments: Segment[];
  /** The names of the properties in its answer, with `[]` before those in a list. */
  answerKeys: Set<string>;
  /**
   * The values that identify something in its bodies, each with its field, such as `['owner',
   * 'login']`.
   */
  identifiers: Map<string, string[]>;
}

/** What all calls together show. */
export interface Vocabulary {
  identifiers: Set<string>;
  fieldNames: Set<string>;
  /** The texts that have turned out to be values in some path. */
  pathValues: Set<string>;
  secrets: Secrets;
}

const SUFFIX = /(?<=.)(\.(json|xml)|:[a-z][a-zA-Z]{2,})$/;
const IDENTIFYING_FIELD =
  /(id|name|slug|login|key|code|handle|sku|sha|ref|tag|owner|number|alias|symbol)$/i;
const MAX_DEPTH = 4;
const MAX_ITEMS = 100;
/** With fewer paths than this, a key that most answers have may still tell them apart. */
const MIN_PATHS_FOR_ENVELOPE = 12;

function toSegment(raw: string): Segment {
  const suffix = SUFFIX.exec(raw)?.[0] ?? '';
  return { text: percentDecode(raw.slice(0, raw.length - suffix.length)), suffix };
}

function readCall(call: Call, path: string, vocabulary: Vocabulary): PathCall {
  const answerKeys = new Set<string>();
  const identifiers = new Map<string, string[]>();
  const visit = (value: unknown, parents: string[], keys: Set<string>, mark = ''): void => {
    if (parents.length > MAX_DEPTH) return;
    if (typeof value === 'string' && parents.length === 0) vocabulary.identifiers.add(value);
    for (const item of asArray(value).slice(0, MAX_ITEMS)) visit(item, parents, keys, '[]');
    for (const [name, child] of isObject(value) ? Object.entries(value) : []) {
      if (parents.length < 2) keys.add(mark + name);
      vocabulary.fieldNames.add(normalizeName(singular(name)));
      if (typeof child === 'object') visit(child, [...parents, name], keys, mark);
      if (typeof child === 'object' || !IDENTIFYING_FIELD.test(name)) continue;
      vocabulary.identifiers.add(String(child));
      const field = [...parents.slice(-1), name];
      if (field.length < (identifiers.get(String(child))?.length ?? Infinity))
        identifiers.set(String(child), field);
    }
  };
  if (wasAccepted(call)) visit(readBody(call.reply)?.value, [], answerKeys);
  visit(readBody(call.request)?.value, [], new Set());
  return { call, segments: path.split('/').slice(1).map(toSegment), answerKeys, identifiers };
}

/** The keys of an envelope, such as `data` and `status`, make all answers look alike. */
function dropEnvelopeKeys(calls: readonly PathCall[]): void {
  const byPath = new Map(
    calls
      .filter(({ answerKeys }) => answerKeys.size > 0)
      .map((call) => [call.call.request.path, call]),
  );
  const counts = new Map<string, number>();
  for (const { answerKeys } of byPath.size < MIN_PATHS_FOR_ENVELOPE ? [] : byPath.values()) {
    for (const key of answerKeys) counts.set(key, (counts.get(key) ?? 0) + 1);
  }
  const usual = [...counts].filter(([, count]) => count > 0.7 * byPath.size).map(([key]) => key);
  for (const { answerKeys } of calls) {
    for (const key of usual) answerKeys.delete(key);
  }
}

export function readPathCalls(
  calls: readonly Call[],
  getPath: (call: Call) => string,
  secrets: Secrets,
): { pathCalls: PathCall[]; vocabulary: Vocabulary } {
  const vocabulary: Vocabulary = {
    identifiers: new Set(),
    fieldNames: new Set(),
    pathValues: new Set(),
    secrets,
  };
  const pathCalls = calls.map((call) => readCall(call, getPath(call), vocabulary));
  dropEnvelopeKeys(pathCalls);
  return { pathCalls, vocabulary };
}
