import { decodeLatin1 } from '../../../base/bytes.ts';
import { tryParseJson } from '../../../base/json.ts';
import type { Encoding, Media } from '../../contract/model.ts';
import { bodyKind, decodeCharset, findMedia } from '../../http/media-type.ts';
import { getHeader } from '../../http/message.ts';
import type { Part } from '../../http/multipart.ts';
import { addField } from '../../http/url-encoding.ts';
import type { Path } from '../../schema/errors.ts';
import { getOutline, type Outline } from '../../schema/outline.ts';
import type { ViolationReporter } from '../body-codec.ts';
import { coerceToFit } from '../coerce.ts';
import { describesFile, readForm } from '../form-fields.ts';
import { percentEncode } from '../write-styles.ts';
import { decodeJson } from './json.ts';

const JSON_ENCODING = {
  style: 'form',
  explode: true,
  contentType: 'application/json',
  isStyled: false,
  forbidsReserved: false,
};

const getPartType = ({ headers }: Part): string => getHeader(headers, 'content-type') ?? '';

/** A browser sends this for a file input in which nothing was chosen (HTML, section 4.10.22.4). */
const isEmptyFileInput = ({ filename, body }: Part): boolean =>
  filename === '' && body.length === 0;

function checkPartHeaders(
  part: Part,
  encoding: Encoding | undefined,
  path: Path,
  reporter: ViolationReporter,
): void {
  const { contentType: allowed, headers = [], source } = encoding ?? {};
  // A part's name and file name are read already, and specs describe that header loosely.
  const documented = headers.filter(({ name }) => name.toLowerCase() !== 'content-disposition');
  if (documented.length > 0) reporter.checkHeaders(documented, part.headers, path);
  const type = getPartType(part);
  if (type === '' || allowed === undefined) return;
  const offers = allowed.split(',').map((offer) => ({ type: offer.trim() }));
  if (findMedia(offers, type)) return;
  reporter.add('partType', path, `a part of type ${allowed}`, type.slice(0, 80), source);
}

const describesUrl = (outline: Outline): boolean =>
  [outline, outline.item()].some((level) => /^ur[il]$/.test(level.find('format') ?? ''));

function readPartText(part: Part, outline: Outline): string {
  const { filename, body } = part;
  const type = getPartType(part);
  // Django describes a file field by the URL that it answers with, also for an upload.
  if (filename && describesUrl(outline)) return `https://example.com/${percentEncode(filename)}`;
  const isData =
    outline.types.has('object') || outline.item().types.has('object') || bodyKind(type) === 'json';
  const isFile = describesFile(outline) || (filename !== undefined && !isData);
  // Latin-1 gives one character for each byte, so that the length limits of a file count bytes.
  return isFile ? decodeLatin1(body) : decodeCharset(body, type);
}

/** Whether a part holds a whole list as JSON, as a browser sends it in a Blob. */
function holdsJsonList(part: Part, outline: Outline, text: string): boolean {
  const isJson = bodyKind(getPartType(part)) === 'json';
  return isJson && outline.types.has('array') && Array.isArray(tryParseJson(text));
}

/** Reads parts as the properties of an object. One with no name stands for the next property. */
export function readNamedParts(parts: Part[], media: Media, reporter: ViolationReporter): unknown {
  const outline = getOutline(media.schema);
  const names = new Set(parts.map(({ name }) => name));
  const unclaimed = [...outline.propertyNames].filter((name) => !names.has(name));
  const fields = new Map<string, string[]>();
  const encoding = new Map(media.encoding);
  for (const [i, part] of parts.entries()) {
    if (isEmptyFileInput(part)) continue;
    const name = part.name || (unclaimed.shift() ?? String(i));
    const key = outline.propertyNames.has(name) ? name : name.replace(/\[\d*\]$/, '');
    checkPartHeaders(part, media.encoding.get(key), ['body', key], reporter);
    const property = outline.property(key);
    const text = readPartText(part, property);
    if (holdsJsonList(part, property, text))
      encoding.set(key, { ...JSON_ENCODING, source: media.source });
    addField(fields, name, text);
  }
  // Parts are not percent-encoded.
  return readForm(fields, { schema: media.schema, encoding }, reporter.side, (text) => text);
}

/** Reads parts as the items of a list (OpenAPI 3.2, "Encoding By Position"). */
export function readPositionalParts(
  parts: Part[],
  media: Media,
  reporter: ViolationReporter,
): unknown[] {
  return parts.map((part, i) => {
    checkPartHeaders(part, media.prefixEncoding?.[i] ?? media.itemEncoding, ['body', i], reporter);
    const outline = getPartOutline(media, i);
    const text = readPartText(part, outline);
    if (describesFile(outline)) return text;
    return bodyKind(getPartType(part)) === 'json' ? decodeJson(text) : coerceToFit(text, outline);
  });
}

export const getPartOutline = ({ schema, itemSchema }: Media, index: number): Outline =>
  itemSchema ? getOutline(itemSchema) : getOutline(schema).item(index);
