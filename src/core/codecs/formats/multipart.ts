import { decodeLatin1, encodeUtf8 } from '../../../base/bytes.ts';
import { asObject, isObject, stringifyJson } from '../../../base/json.ts';
import type { Media } from '../../contract/model.ts';
import { bodyKind, decodeCharset, findMedia, parseParameters } from '../../http/media-type.ts';
import { getHeader } from '../../http/message.ts';
import { formatMultipart, type Part, parseMultipart } from '../../http/multipart.ts';
import { addField } from '../../http/url-encoding.ts';
import { getOutline, type Outline } from '../../schema/outline.ts';
import type { BodyCodec, ViolationReporter } from '../body-codec.ts';
import { isUncheckedField, readForm } from '../form-fields.ts';
import { scalarText } from '../write-styles.ts';

const BOUNDARY = 'apimock-boundary';

function describesFile(outline: Outline): boolean {
  return outline.find('format') === 'binary' || outline.item().find('format') === 'binary';
}

function checkPartType(part: Part, media: Media, reporter: ViolationReporter): void {
  const type = getHeader(part.headers, 'content-type');
  const { contentType: allowed, source } = media.encoding.get(part.name) ?? {};
  if (!type || allowed === undefined) return;
  const offers = allowed.split(',').map((offer) => ({ type: offer.trim() }));
  if (findMedia(offers, type)) return;
  const expected = `a part of type ${allowed}`;
  reporter.add('partType', ['body', part.name], expected, type.slice(0, 80), source);
}

function readPart({ filename, headers, body }: Part, property: Outline): string {
  const isUpload = filename !== undefined && !property.types.has('object');
  // Latin-1 gives one character for each byte, so that the length limits of a file count bytes.
  if (isUpload || describesFile(property)) return decodeLatin1(body);
  return decodeCharset(body, getHeader(headers, 'content-type') ?? '');
}

/** Picks one concrete type from a documented list of ranges, such as `image/*, text/plain`. */
function pickPartType(allowed: string | undefined): string | undefined {
  const first = allowed?.split(',')[0]?.trim();
  return first?.replace('*/*', 'text/plain').replace('*', 'png');
}

/** An array becomes one part for each item, unless the field is declared as JSON. */
function createParts(name: string, field: unknown, { schema, encoding }: Media): Part[] {
  const isFile = describesFile(getOutline(schema).property(name));
  const declaredType = pickPartType(encoding.get(name)?.contentType);
  const isJson = bodyKind(declaredType ?? '') === 'json';
  const items = Array.isArray(field) && !isJson ? field : [field];
  return items.map((item) => {
    const type = declaredType ?? (isObject(item) ? 'application/json' : undefined);
    const text = isJson && !isFile ? stringifyJson(item) : scalarText(item);
    return {
      name,
      filename: isFile ? name : undefined,
      headers: type ? ['Content-Type', type] : [],
      body: encodeUtf8(text),
    };
  });
}

/** Handles `multipart/form-data` (RFC 7578). */
export const multipartCodec: BodyCodec = {
  description: 'a multipart body',
  matches: (_, kind) => kind === 'multipart',

  decode(bytes, contentType, media, reporter) {
    const boundary = parseParameters(contentType).get('boundary') ?? '';
    const outline = getOutline(media.schema);
    const fields = new Map<string, string[]>();
    for (const part of parseMultipart(bytes, boundary)) {
      checkPartType(part, media, reporter);
      addField(fields, part.name, readPart(part, outline.property(part.name)));
    }
    // Parts are not percent-encoded.
    return readForm(fields, media, reporter.side, (text) => text);
  },

  encode(value, media) {
    const fields = Object.entries(asObject(value));
    const parts = fields.flatMap(([name, field]) => createParts(name, field, media));
    return formatMultipart(parts, BOUNDARY);
  },

  encodedContentType: `multipart/form-data; boundary=${BOUNDARY}`,
  requiredParameter: 'boundary',
  skipsProperty: isUncheckedField,
};
