import { parseRange } from '../../base/quantity.ts';
import { formatList } from '../../base/wording.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { MAX_DELAY_MS } from '../exchange/pause.ts';
import { SHAPES, type Shape } from '../generate/run.ts';
import { getHeader, type HttpRequest } from '../http/message.ts';
import { Problem } from '../http/problem.ts';
import { formDecode } from '../http/url-encoding.ts';

/** A request gives these in its `Prefer` header, or in query parameters such as `__code`. */
export interface Preferences {
  code?: number;
  example?: string;
  dynamic?: boolean;
  seed?: string;
  shape?: Shape;
  delay?: [min: number, max: number];
  /** Whether an `x-mock-*` header picks a saved example, so that stored rows must not answer. */
  picksSavedExample?: true;
}

type PreferenceName = Exclude<keyof Preferences, 'picksSavedExample'>;

interface Parser<Value> {
  /** An error message uses this to say what the value must be. */
  expected: string;
  /** Returns undefined for an invalid value. */
  parse(text: string): Value | undefined;
}

const PARSERS: { [Name in PreferenceName]: Parser<Preferences[Name]> } = {
  code: {
    expected: 'a status from 200 to 599',
    parse: (text) => (/^[2-5]\d\d$/.test(text) ? Number(text) : undefined),
  },
  example: {
    expected: 'a name',
    parse: (text) => text || undefined,
  },
  dynamic: {
    expected: 'true or false',
    // A bare `dynamic` means true.
    parse: (text) => (/^(true|false|)$/i.test(text) ? text.toLowerCase() !== 'false' : undefined),
  },
  seed: {
    expected: 'any text',
    parse: (text) => text || undefined,
  },
  shape: {
    expected: formatList(SHAPES),
    parse: (text) => SHAPES.find((shape) => shape === text),
  },
  delay: {
    expected: 'milliseconds or a range, up to ten minutes',
    parse: (text) => parseRange(text, MAX_DELAY_MS),
  },
};

const CONTENT_PREFERENCES = ['code', 'example', 'dynamic', 'seed', 'shape'] as const;
const NO_PREFERENCES: Preferences = Object.freeze({});

/** RFC 7240 separates preferences with commas. Prism's users also write semicolons. */
const PREFERENCE = /(?:^|[,;])\s*([^\s=,;]+)\s*(?:=\s*(?:"((?:[^"\\]|\\.)*)"|([^,;]*)))?/g;

function parsePreferHeader(header: string): Map<string, string> {
  const values = new Map<string, string>();
  for (const [, name = '', quoted, bare = ''] of header.matchAll(PREFERENCE)) {
    const key = name.toLowerCase();
    // If a preference is repeated, only the first counts (RFC 7240, section 2).
    if (values.has(key)) continue;
    values.set(key, quoted?.replace(/\\(.)/g, '$1') ?? bare.trim());
  }
  return values;
}

const hasPickingHeader = ({ headers }: HttpRequest): boolean =>
  ['code', 'id', 'name'].some((key) => getHeader(headers, `x-mock-response-${key}`));

/** Throws a Problem for an invalid value. Unknown preferences are ignored. */
export function parsePreferences(
  { request, input, route }: Exchange,
  names: readonly PreferenceName[] = CONTENT_PREFERENCES,
): Preferences {
  const header = getHeader(request.headers, 'prefer');
  const picksSavedExample = route?.operation.saved !== undefined && hasPickingHeader(request);
  const hasNone = header === undefined && !request.query.includes('__') && !picksSavedExample;
  if (hasNone) return NO_PREFERENCES;
  const inHeader = parsePreferHeader(header ?? '');
  const preferences: Record<string, unknown> = picksSavedExample ? { picksSavedExample } : {};
  for (const name of names) {
    const inQuery = input.query.get(`__${name}`)?.[0];
    const text = inHeader.get(name) ?? (inQuery === undefined ? undefined : formDecode(inQuery));
    if (text === undefined) continue;
    const { expected, parse } = PARSERS[name];
    const value = parse(text);
    if (value === undefined) {
      throw new Problem(
        'UNPROCESSABLE_ENTITY',
        `The preference "${name}" must be ${expected}, not ${JSON.stringify(text)}.`,
      );
    }
    preferences[name] = value;
  }
  return Object.keys(preferences).length > 0 ? preferences : NO_PREFERENCES;
}
