import { encodeUtf8 } from '../../base/bytes.ts';
import { asObject, isObject, stringifyJson } from '../../base/json.ts';
import type { Media } from '../contract/model.ts';
import { type BodyKind, bodyKind } from '../http/media-type.ts';
import { formatMultipart, type Part } from '../http/multipart.ts';
import { Problem } from '../http/problem.ts';
import { getOutline } from '../schema/outline.ts';
import { percentEncode, scalarText, writePairs } from './write-styles.ts';
import { toXml } from './write-xml.ts';

const BOUNDARY = 'apimock-boundary';

type Write = (value: unknown, media: Media, type: string) => string | Uint8Array;

function writeForm(value: unknown, { encoding }: Media): string {
  const pairs = Object.entries(asObject(value)).flatMap(([name, field]) => {
    const declared = encoding.get(name);
    const isJson = declared ? bodyKind(declared.contentType ?? '') === 'json' : isObject(field);
    return isJson
      ? `${percentEncode(name)}=${percentEncode(stringifyJson(field))}`
      : writePairs(name, field, declared ?? { style: 'form', explode: true });
  });
  return pairs.join('&');
}

function writeMultipart(value: unknown, { schema, encoding }: Media): Uint8Array {
  const parts = Object.entries(asObject(value)).flatMap(([name, field]): Part[] => {
    const property = getOutline(schema).property(name);
    const isFile = [property, property.item()].some(
      (outline) => outline.find('format') === 'binary',
    );
    const declared = encoding
      .get(name)
      ?.contentType?.split(',')[0]
      ?.trim()
      .replace('*/*', 'text/plain')
      .replace('*', 'png');
    const isWholeJson = bodyKind(declared ?? '') === 'json';
    return (Array.isArray(field) && !isWholeJson ? field : [field]).map((item) => {
      const type = declared ?? (isObject(item) ? 'application/json' : undefined);
      const body = encodeUtf8(isWholeJson && !isFile ? stringifyJson(item) : scalarText(item));
      return {
        name,
        filename: isFile ? name : undefined,
        headers: type ? ['Content-Type', type] : [],
        body,
      };
    });
  });
  return formatMultipart(parts, BOUNDARY);
}

/** With `itemSchema`, OpenAPI 3.2 describes the fields of an event. Any other value is its data. */
function writeEvent(item: unknown, { itemSchema }: Media): string {
  const isEvent =
    itemSchema &&
    isObject(item) &&
    Object.keys(item).every((key) => /^(event|id|retry|data)$/.test(key));
  const fields = Object.entries(isEvent ? item : { data: item });
  const lines = fields.flatMap(([name, field]) =>
    scalarText(field)
      .split(/\r\n?|\n/)
      .slice(0, name === 'data' ? undefined : 1)
      .map((line) => `${name}: ${line}\n`),
  );
  return `${lines.join('')}\n`;
}

/** One item of a stream, with its framing. */
function writeItem(item: unknown, media: Media, type: string): string {
  if (/event-stream/i.test(type)) return writeEvent(item, media);
  return `${/json-seq/i.test(type) ? '\x1e' : ''}${stringifyJson(item)}\n`;
}

const writeText: Write = (value, _, type) => {
  if (typeof value !== 'object' || value === null) return scalarText(value);
  // JSON is YAML, and the best that a made-up binary type can get.
  if (!type.startsWith('text/') || /yaml/.test(type)) return stringifyJson(value);
  throw new Problem('NO_COMPLEX_OBJECT_TEXT', `Give the ${type} response an example that is text.`);
};

const WRITERS: Record<BodyKind, Write> = {
  json: (value) => stringifyJson(value),
  xml: (value, { schema }) => toXml(value, getOutline(schema)),
  form: writeForm,
  multipart: writeMultipart,
  sequence: (value, media, type) =>
    (Array.isArray(value) ? value : [value]).map((item) => writeItem(item, media, type)).join(''),
  text: writeText,
  binary: writeText,
};

/** Writes a value in a media type. Outside JSON, an author's text is taken to be written in that type already. */
export function writeBody(
  value: unknown,
  media: Media,
  type: string,
  isAuthored: boolean,
): { bytes: Uint8Array; contentType: string } {
  const kind = bodyKind(type);
  const isWritten =
    typeof value === 'string' && kind !== 'json' && (isAuthored || value[0] === '<');
  const written = isWritten ? value : WRITERS[kind](value, media, type);
  const bytes = typeof written === 'string' ? encodeUtf8(written) : written;
  if (kind === 'multipart' && !isWritten)
    return { bytes, contentType: `multipart/form-data; boundary=${BOUNDARY}` };
  const needsCharset = kind === 'text' && bytes.length !== written.length && !/charset/i.test(type);
  return { bytes, contentType: needsCharset ? `${type}; charset=utf-8` : type };
}
