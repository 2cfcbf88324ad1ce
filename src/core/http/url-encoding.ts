import { decodeUtf8 } from '../../base/bytes.ts';

/**
 * Maps decoded names to their values. The values are still percent-encoded, so that a delimiter can
 * be told from data.
 */
export type Fields = ReadonlyMap<string, readonly string[]>;

export const NO_FIELDS: Fields = new Map();

/** Unlike `decodeURIComponent`, this never throws. A stray `%` stays as it is. */
export function percentDecode(text: string): string {
  if (!text.includes('%')) return text;
  return text.replace(/(?:%[0-9a-f]{2})+/gi, (run) => {
    const codes = run
      .slice(1)
      .split('%')
      .map((hex) => Number.parseInt(hex, 16));
    return decodeUtf8(Uint8Array.from(codes));
  });
}

export function formDecode(text: string): string {
  return percentDecode(text.includes('+') ? text.replaceAll('+', ' ') : text);
}

export function addField<T>(fields: Map<string, T[]>, name: string, value: T): void {
  const values = fields.get(name);
  if (values) values.push(value);
  else fields.set(name, [value]);
}

function parsePairs(text: string, separator: string, decodeName: (name: string) => string): Fields {
  const fields = new Map<string, string[]>();
  for (let start = 0; start < text.length; ) {
    const next = text.indexOf(separator, start);
    const pair = text.slice(start, next < 0 ? text.length : next);
    const equals = pair.indexOf('=');
    if (equals >= 0) addField(fields, decodeName(pair.slice(0, equals)), pair.slice(equals + 1));
    else if (pair !== '') addField(fields, decodeName(pair), '');
    start += pair.length + 1;
  }
  return fields;
}

export function parseForm(text: string): Fields {
  return text === '' ? NO_FIELDS : parsePairs(text, '&', formDecode);
}

export function parseCookies(header: string | undefined): Fields {
  return header ? parsePairs(header, ';', (name) => name.trim()) : NO_FIELDS;
}

export function parseMatrix(segment: string): Fields {
  return parsePairs(segment, ';', percentDecode);
}
