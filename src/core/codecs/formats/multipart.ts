import { encodeUtf8 } from '../../../base/bytes.ts';
import { asObject, stringifyJson } from '../../../base/json.ts';
import type { Encoding, Media } from '../../contract/model.ts';
import { getGenerator } from '../../generate/generate.ts';
import { bodyKind, mediaEssence, parseParameters } from '../../http/media-type.ts';
import { isHeaderName, toHeaderValue } from '../../http/message.ts';
import { formatMultipart, type Part, parseMultipart } from '../../http/multipart.ts';
import { getOutline, type Outline } from '../../schema/outline.ts';
import type { BodyCodec } from '../body-codec.ts';
import { SAMPLE_FILES } from '../files/sample-files.ts';
import { describesFile, isUncheckedField } from '../form-fields.ts';
import { scalarText } from '../write-styles.ts';
import { getPartOutline, readNamedParts, readPositionalParts } from './multipart-read.ts';

const BOUNDARY = 'apimock-boundary';

const isFormData = (type: string): boolean => mediaEssence(type) === 'multipart/form-data';

/** Many servers accept an upload only by its extension. A file of no known type holds text. */
function toFileName(name: string, type = ''): string {
  const [, extension = 'txt'] = /\/(png|jpeg|gif|svg|webp|pdf|zip|json|xml|csv)\b/.exec(type) ?? [];
  return `${name}.${extension}`;
}

/** Picks one concrete type from a documented list of ranges, such as `image/*, text/plain`. */
function pickPartType(encoding: Encoding | undefined): string | undefined {
  const first = encoding?.contentType?.split(',')[0]?.trim();
  return first
    ?.replace('*/*', 'text/plain')
    .replace('image/*', 'image/png')
    .replace('*', 'octet-stream');
}

function createRequiredHeaders(encoding: Encoding | undefined): string[] {
  const required = (encoding?.headers ?? []).filter(
    ({ name, required }) => required && isHeaderName(name) && !/^content-disposition$/i.test(name),
  );
  return required.flatMap(({ name, schema, examples }) => {
    const value =
      examples[0]?.value ?? (schema ? getGenerator(schema, 'request', name)({}, 0) : 'string');
    return [name, toHeaderValue(scalarText(value))];
  });
}

function createPart(name: string, value: unknown, outline: Outline, encoding?: Encoding): Part {
  const isFile = describesFile(outline);
  const isStructured = typeof value === 'object' && value !== null;
  const type = pickPartType(encoding) ?? (isStructured ? 'application/json' : undefined);
  const text =
    bodyKind(type ?? '') === 'json' && !isFile ? stringifyJson(value) : scalarText(value);
  const createFile =
    outline.find('maxLength') === undefined ? SAMPLE_FILES.get(type ?? '') : undefined;
  return {
    name,
    filename: isFile ? toFileName(name, type) : undefined,
    headers: [...(type ? ['Content-Type', type] : []), ...createRequiredHeaders(encoding)],
    body: createFile && (isFile || value === null) ? createFile(0) : encodeUtf8(text),
  };
}

/** An array becomes one part for each item, unless the field is declared as JSON. */
function createNamedParts(name: string, field: unknown, { schema, encoding }: Media): Part[] {
  const outline = getOutline(schema).property(name);
  const declared = encoding.get(name);
  const isJson = bodyKind(pickPartType(declared) ?? '') === 'json' && !describesFile(outline);
  const items = Array.isArray(field) && !isJson ? field : [field];
  return items.map((item) => createPart(name, item, outline, declared));
}

function createParts(value: unknown, media: Media): Part[] {
  if (!Array.isArray(value)) {
    return Object.entries(asObject(value)).flatMap(([name, field]) =>
      createNamedParts(name, field, media),
    );
  }
  return value.map((item, i) =>
    createPart('', item, getPartOutline(media, i), media.prefixEncoding?.[i] ?? media.itemEncoding),
  );
}

/** Handles `multipart/form-data` (RFC 7578), `multipart/mixed` and `multipart/related`. */
export const multipartCodec: BodyCodec = {
  description: 'a multipart body',
  matches: (_, kind) => kind === 'multipart',
  decode(bytes, contentType, media, reporter) {
    const boundary = parseParameters(contentType).get('boundary') ?? '';
    const { types } = getOutline(media.schema);
    const isPositional = media.itemSchema !== undefined || types.has('array');
    const parts = parseMultipart(bytes, boundary, isFormData(contentType) && !isPositional);
    if (isPositional) return readPositionalParts(parts, media, reporter);
    // A string schema describes the whole body, as for a batch of HTTP requests.
    if (!isFormData(contentType) && !types.has('object')) return undefined;
    return readNamedParts(parts, media, reporter);
  },
  encode: (value, media) => formatMultipart(createParts(value, media), BOUNDARY),
  encodedContentType: (type) => `${type.replace(/;\s*boundary=[^;]*/i, '')}; boundary=${BOUNDARY}`,
  requiredParameter: 'boundary',
  skipsProperty: isUncheckedField,
};
