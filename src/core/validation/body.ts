import { type JsonObject, MAX_NESTING, nestsDeeperThan, parseJson } from '../../base/json.ts';
import { formatList } from '../../base/wording.ts';
import { coerce } from '../codecs/coerce.ts';
import { checkFormSyntax, isUnjudged, readForm, readMultipart } from '../codecs/forms.ts';
import type { Media } from '../contract/model.ts';
import {
  type BodyKind,
  bodyKind,
  decodeCharset,
  mediaEssence,
  parseParameters,
} from '../http/media-type.ts';
import { type Body, bodyBytes, getHeader, type HeaderList, isStream } from '../http/message.ts';
import { parseMultipart } from '../http/multipart.ts';
import { parseForm } from '../http/url-encoding.ts';
import { decompress } from '../platform/content-encoding.ts';
import { findSchemaErrors } from '../schema/errors.ts';
import { getOutline } from '../schema/outline.ts';
import { findUndocumented } from './undocumented.ts';
import type { Violations } from './violation.ts';

type Parse = (
  bytes: Uint8Array,
  contentType: string,
  media: Media,
  violations: Violations,
) => unknown;

const BODY = ['body'];
const GAP_REASONS = {
  'broken-off': 'it broke off before its end',
  abandoned: 'its reader left, and the rest was too long in coming',
  'not-saved': 'the HAR file does not have all of it',
};

/** The message of a JSON error quotes the text, which may hold a credential. Only the position is kept. */
function readJson(text: string): unknown {
  try {
    const value = parseJson(text);
    if (text.length > 2 * MAX_NESTING && nestsDeeperThan(value, MAX_NESTING))
      throw new RangeError();
    return value;
  } catch (error) {
    if (error instanceof RangeError)
      throw new SyntaxError(`JSON that is nested more than ${MAX_NESTING} levels deep`);
    const position = /position (\d+)/.exec((error as Error).message)?.[1];
    throw new SyntaxError(
      text.trimStart()[0] === '<'
        ? 'HTML or XML'
        : `a syntax error${position ? ` at character ${position}` : ''}`,
    );
  }
}

/** A parser gives undefined for a body whose content it cannot judge, and throws a SyntaxError for a broken one. */
const PARSERS: Partial<Record<BodyKind, Parse>> = {
  json: (bytes, contentType) => readJson(decodeCharset(bytes, contentType)),
  form: (bytes, contentType, media, violations) => {
    const text = decodeCharset(bytes, contentType);
    const fields = parseForm(text);
    checkFormSyntax(text, fields, media, violations);
    return readForm(fields, media, violations.side);
  },
  multipart: (bytes, contentType, media, violations) =>
    readMultipart(
      parseMultipart(bytes, parseParameters(contentType).get('boundary') ?? ''),
      media,
      violations,
    ),
  sequence: (bytes, contentType, { itemSchema }) => {
    if (!itemSchema || /event-stream/i.test(contentType)) return undefined;
    const lines = decodeCharset(bytes, contentType).replaceAll('\x1e', '').split('\n');
    return lines.filter((line) => line.trim() !== '').map(readJson);
  },
  text: (bytes, contentType, { schema }) => {
    const outline = getOutline(schema);
    const text = decodeCharset(bytes, contentType);
    if (outline.types.has('string')) return text;
    const value = coerce(text.trim(), outline);
    // A list or an object in CSV or YAML is beyond us.
    return typeof value === 'string' && (outline.types.has('object') || outline.types.has('array'))
      ? undefined
      : value;
  },
};

const EXPECTED: Partial<Record<BodyKind, string>> = {
  json: 'JSON',
  sequence: 'a JSON value on each line',
};

/** Whether a body of this type is worth holding for a check. */
export const isCheckable = (contentType: string): boolean =>
  bodyKind(contentType) in PARSERS && !/event-stream/i.test(contentType);

export function addWrongType(
  content: readonly Media[],
  contentType: string | undefined,
  source: Media['source'],
  violations: Violations,
): void {
  const expected = formatList(content.map(({ type }) => type)) || 'no body';
  violations.add(
    'mediaType',
    ['header', 'Content-Type'],
    expected,
    contentType?.slice(0, 80) ?? 'a body with no type',
    source,
    mediaEssence(contentType ?? 'none').slice(0, 80),
  );
}

function decodedBytes(
  body: Body,
  headers: HeaderList,
  maxBody: number,
  violations: Violations,
): Uint8Array | undefined {
  const held = bodyBytes(body);
  const encoding = getHeader(headers, 'content-encoding');
  const bytes = held && encoding ? decompress(held, encoding, maxBody) : held;
  if (bytes === 'corrupt')
    violations.add('syntax', BODY, `data compressed with ${encoding?.slice(0, 40)}`, 'broken data');
  if (bytes === 'unsupported')
    violations.add(
      'unchecked',
      BODY,
      'a known compression',
      `it is compressed with ${encoding?.slice(0, 40)}`,
    );
  const gap = isStream(body) ? body.gap : undefined;
  if (bytes === 'too-large' || gap === 'too-large')
    violations.addBodyGap('too-large', `it is larger than --max-body (${maxBody} bytes)`);
  else if (gap) violations.addBodyGap(gap, GAP_REASONS[gap]);
  return typeof bytes === 'string' ? undefined : bytes;
}

/** Checks a body against its media type, and gives its value if it could be read. */
export function checkBody(
  { body, headers }: { body: Body; headers: HeaderList },
  contentType: string,
  media: Media,
  maxBody: number,
  violations: Violations,
): unknown {
  const { schema, itemSchema } = media;
  const kind = bodyKind(contentType);
  const parse = PARSERS[kind];
  if (!parse || schema?.rules.format === 'binary') return undefined;
  const bytes = decodedBytes(body, headers, maxBody, violations);
  let value: unknown;
  try {
    value = bytes && parse(bytes, contentType, media, violations);
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    violations.add(
      'syntax',
      BODY,
      EXPECTED[kind] ?? 'a multipart body',
      error.message,
      media.source,
    );
  }
  if (value === undefined) return undefined;
  if (kind === 'sequence' && itemSchema) {
    for (const [i, item] of (value as unknown[]).entries()) {
      if (violations.list.length < 100)
        violations.addSchemaErrors(
          findSchemaErrors(itemSchema, item, violations.side, ['body', i]),
        );
    }
  } else if (schema) {
    const faults = findSchemaErrors(schema, value, violations.side, BODY);
    const isForm = kind === 'form' || kind === 'multipart';
    violations.addSchemaErrors(
      isForm
        ? faults.filter(({ path }) => !isUnjudged(value as JsonObject, String(path[1]), media))
        : faults,
    );
    findUndocumented(value, getOutline(schema), violations);
  }
  return value;
}
