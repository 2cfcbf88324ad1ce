import { parseRange } from '../../base/quantity.ts';
import { formatList } from '../../base/wording.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { MAX_DELAY_MS } from '../exchange/pause.ts';
import { SHAPES, type Shape } from '../generate/run.ts';
import { getHeader } from '../http/message.ts';
import { Problem } from '../http/problem.ts';
import { formDecode } from '../http/url-encoding.ts';

/** What one request asks of the mock, in its `Prefer` header or with `__code` and the like in its query. */
export interface Preferences {
  code?: number;
  example?: string;
  dynamic?: boolean;
  seed?: string;
  shape?: Shape;
  delay?: [min: number, max: number];
}

type Readers = {
  [Name in keyof Preferences]-?: [needs: string, read: (text: string) => Preferences[Name]];
};

const READERS: Readers = {
  code: [
    'a status from 200 to 599',
    (text) => (/^[2-5]\d\d$/.test(text) ? Number(text) : undefined),
  ],
  example: ['a name', (text) => text || undefined],
  dynamic: [
    'true or false',
    (text) => (/^(true|false|)$/i.test(text) ? text.toLowerCase() !== 'false' : undefined),
  ],
  seed: ['any text', (text) => text || undefined],
  shape: [formatList(SHAPES), (text) => SHAPES.find((shape) => shape === text)],
  delay: ['milliseconds or a range, up to ten minutes', (text) => parseRange(text, MAX_DELAY_MS)],
};

const OF_THE_ANSWER = ['code', 'example', 'dynamic', 'seed', 'shape'] as const;
const NO_PREFERENCES: Preferences = Object.freeze({});

/** RFC 7240 parts preferences with commas. Prism's users also write semicolons. */
const PREFERENCE = /(?:^|[,;])\s*([^\s=,;]+)\s*(?:=\s*(?:"((?:[^"\\]|\\.)*)"|([^,;]*)))?/g;

/** The first mention of a name counts. */
function parsePrefer(header: string): Map<string, string> {
  const entries = [...header.matchAll(PREFERENCE)].map(
    ([, name = '', quoted, bare = '']) =>
      [name.toLowerCase(), quoted?.replace(/\\(.)/g, '$1') ?? bare.trim()] as const,
  );
  return new Map(entries.reverse());
}

/** Throws a Problem for a value that makes no sense. A preference that is not ours is left alone. */
export function parsePreferences(
  { request, input }: Exchange,
  names: readonly (keyof Preferences)[] = OF_THE_ANSWER,
): Preferences {
  const header = getHeader(request.headers, 'prefer');
  if (header === undefined && !request.query.includes('__')) return NO_PREFERENCES;
  const preferred = parsePrefer(header ?? '');
  const preferences: Record<string, unknown> = {};
  for (const name of names) {
    const [needs, read] = READERS[name];
    const inQuery = input.query.get(`__${name}`)?.[0];
    const text = preferred.get(name) ?? (inQuery === undefined ? undefined : formDecode(inQuery));
    if (text === undefined) continue;
    preferences[name] = read(text);
    if (preferences[name] !== undefined) continue;
    throw new Problem(
      'UNPROCESSABLE_ENTITY',
      `The preference "${name}" must be ${needs}, not ${JSON.stringify(text)}.`,
    );
  }
  return Object.keys(preferences).length > 0 ? preferences : NO_PREFERENCES;
}
