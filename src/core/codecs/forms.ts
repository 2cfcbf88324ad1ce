import { decodeLatin1 } from '../../base/bytes.ts';
import { type JsonObject, setOwn, tryParseJson } from '../../base/json.ts';
import type { Source } from '../../base/source.ts';
import type { Media } from '../contract/model.ts';
import { bodyKind, decodeCharset, findMedia } from '../http/media-type.ts';
import { getHeader } from '../http/message.ts';
import type { Part } from '../http/multipart.ts';
import { addField, type Fields, formDecode } from '../http/url-encoding.ts';
import { getOutline, type Outline } from '../schema/outline.ts';
import type { Side } from '../schema/schema.ts';
import { possibleReadings, readBest } from './readings.ts';
import { readFromFields } from './styles.ts';

/** Where a reader of forms reports what the values cannot show. */
interface FormReport {
  side: Side;
  add(
    rule: 'allowReserved' | 'form' | 'partType',
    path: string[],
    expected: string,
    found: string,
    source?: Source,
  ): void;
}

type Form = Pick<Media, 'schema' | 'encoding'>;

const RESERVED = /[:/?#[\]@$]/;
const stemOf = (field: string): string => field.replace(/(?<=.)\[.*\]$/s, '');

/** Reads the fields of a form as an object, each in its own style and with the type that its schema asks for. */
export function readForm(
  fields: Fields,
  { schema, encoding }: Form,
  side: Side,
  decode = formDecode,
): JsonObject {
  const outline = getOutline(schema);
  const declared = outline.propertyNames;
  const groups = new Map<string, [string, readonly string[]][]>();
  for (const field of fields)
    addField(groups, declared.has(field[0]) ? field[0] : stemOf(field[0]), field);
  const spread = [...declared].filter(
    (name) => !groups.has(name) && outline.property(name).types.has('object'),
  );
  const loose = new Map(
    [...fields].filter(([key]) => !declared.has(key) && !declared.has(stemOf(key))),
  );
  const form: JsonObject = {};
  const read = (name: string, from: Fields): unknown => {
    const {
      style = 'form',
      explode = true,
      inner,
      contentType = '',
      isStyled,
    } = encoding.get(name) ?? {};
    const [text, ...more] = from.get(name) ?? [];
    const json =
      bodyKind(contentType) === 'json' && !isStyled && text !== undefined && more.length === 0
        ? tryParseJson(decode(text))
        : undefined;
    const property = outline.property(name);
    if (json !== undefined && (Array.isArray(json) || !property.types.has('array'))) return json;
    const readings = possibleReadings({
      name,
      style,
      explode,
      inner,
      outline: property,
      decode,
      isTaken: () => true,
    });
    return readBest(readings, from, readFromFields, side);
  };
  for (const name of spread) {
    const value = read(name, loose);
    if (value === undefined) continue;
    setOwn(form, name, value);
    for (const key of Object.keys(value as JsonObject)) if (!declared.has(key)) groups.delete(key);
  }
  for (const [name, group] of groups) {
    setOwn(
      form,
      name,
      read(name, new Map(group)) ?? group.flatMap(([, texts]) => texts.map(decode)),
    );
  }
  return form;
}

/** Finds what the values of a form cannot show: how they were written. */
export function checkFormSyntax(
  text: string,
  fields: Fields,
  { schema, encoding }: Form,
  violations: FormReport,
): void {
  for (const [name, { forbidsReserved, source }] of encoding) {
    const reserved =
      forbidsReserved &&
      fields
        .get(name)
        ?.find((raw) => RESERVED.test(raw))
        ?.match(RESERVED);
    if (reserved)
      violations.add(
        'allowReserved',
        ['body', name],
        'reserved characters to be percent-encoded',
        `a plain "${reserved[0]}"`,
        source,
      );
  }
  const names = [...getOutline(schema).propertyNames];
  if (schema && names.length > 0 && !text.includes('=') && !names.includes(formDecode(text))) {
    const path = names.length === 1 ? ['body', ...names] : ['body'];
    violations.add(
      'form',
      path,
      'fields written as name=value',
      'a value with no name',
      schema.source,
    );
  }
}

/** Whether a field is beyond a check: it is empty and may be, or it is a list or an object in XML or the like. */
export function isUnjudged(form: JsonObject, name: string, { schema, encoding }: Form): boolean {
  const { allowEmptyValue, contentType } = encoding.get(name) ?? {};
  if (!Object.hasOwn(form, name)) return false;
  if (allowEmptyValue && form[name] === '') return true;
  const property = getOutline(schema).property(name);
  const isStructured = property.types.has('object') || property.item().types.has('object');
  return isStructured && contentType !== undefined && !/json|urlencoded/i.test(contentType);
}

function isFile(outline: Outline): boolean {
  return outline.find('format') === 'binary' || outline.item().find('format') === 'binary';
}

export function readMultipart(parts: Part[], form: Form, violations: FormReport): JsonObject {
  const outline = getOutline(form.schema);
  const fields = new Map<string, string[]>();
  for (const { name, filename, headers, body } of parts) {
    const type = getHeader(headers, 'content-type');
    const { contentType: allowed, source } = form.encoding.get(name) ?? {};
    const offers = allowed?.split(',').map((offer) => ({ type: offer.trim() }));
    if (type && offers && !findMedia(offers, type))
      violations.add(
        'partType',
        ['body', name],
        `a part of type ${allowed}`,
        type.slice(0, 80),
        source,
      );
    const property = outline.property(name);
    // One character for each byte, so that the length limits of a file count bytes.
    const isBinary = isFile(property) || (filename !== undefined && !property.types.has('object'));
    addField(fields, name, isBinary ? decodeLatin1(body) : decodeCharset(body, type ?? ''));
  }
  return readForm(fields, form, violations.side, (text) => text);
}
