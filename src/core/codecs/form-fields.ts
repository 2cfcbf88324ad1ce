import { type JsonObject, setOwn, tryParseJson } from '../../base/json.ts';
import type { Media } from '../contract/model.ts';
import { bodyKind } from '../http/media-type.ts';
import { addField, type Fields, formDecode } from '../http/url-encoding.ts';
import { getOutline, type Outline } from '../schema/outline.ts';
import type { Side } from '../schema/schema.ts';
import { accepts } from '../schema/validator.ts';
import { possibleReadings, readBest } from './readings.ts';
import { readFromFields } from './styles.ts';

type Form = Pick<Media, 'schema' | 'encoding'>;

type Decode = (text: string) => string;

/** Turns `filter[size][min]` into `filter`. */
const stripBrackets = (field: string): string => field.replace(/(?<=.)\[.*\]$/s, '');

const isFileSchema = (outline: Outline): boolean =>
  outline.find('format') === 'binary' || outline.find('contentMediaType') !== undefined;

/** Whether a field holds a file, or a list of files. */
export const describesFile = (outline: Outline): boolean =>
  isFileSchema(outline) || isFileSchema(outline.item());

/** Reads one property of a form, in its own style and with the type that its schema asks for. */
function readProperty(
  name: string,
  fields: Fields,
  { schema, encoding }: Form,
  side: Side,
  decode: Decode,
): unknown {
  const declared = encoding.get(name);
  const { style = 'form', explode = true, inner, contentType = '', isStyled } = declared ?? {};
  const outline = getOutline(schema).property(name);
  const texts = fields.get(name);
  // A declared style wins over a declared content type.
  const isJson = !isStyled && bodyKind(contentType) === 'json' && !describesFile(outline);
  if (texts?.length === 1 && isJson) {
    const json = tryParseJson(decode(texts[0] as string));
    const isLoneItem = outline.types.has('array') && !Array.isArray(json);
    // Clients send a string field as it is, even where its type is declared as JSON.
    const isBareString =
      outline.types.size === 1 && outline.types.has('string') && typeof json !== 'string';
    if (json !== undefined && !isLoneItem && !isBareString) return json;
  }
  const readings = possibleReadings({
    name,
    style,
    explode,
    inner,
    outline,
    decode,
    isTaken: () => true,
  });
  return readBest(readings, fields, readFromFields, side);
}

function readProperties(fields: Fields, form: Form, side: Side, decode: Decode): JsonObject {
  const outline = getOutline(form.schema);
  const declared = outline.propertyNames;
  const fieldsByProperty = new Map<string, [string, readonly string[]][]>();
  const undeclaredFields = new Map<string, readonly string[]>();
  for (const field of fields) {
    const [key, texts] = field;
    const name = declared.has(key) ? key : stripBrackets(key);
    addField(fieldsByProperty, name, field);
    if (!declared.has(name)) undeclaredFields.set(key, texts);
  }

  const result: JsonObject = {};
  // An exploded object has no field of its own name: each of its properties is a field.
  for (const name of declared) {
    if (fieldsByProperty.has(name) || !outline.property(name).types.has('object')) continue;
    const value = readProperty(name, undeclaredFields, form, side, decode);
    if (value === undefined) continue;
    setOwn(result, name, value);
    for (const key of Object.keys(value as JsonObject)) {
      if (!declared.has(key)) fieldsByProperty.delete(key);
    }
  }
  for (const [name, group] of fieldsByProperty) {
    const value = readProperty(name, new Map(group), form, side, decode);
    // A browser sends an empty input as "", and a ticked checkbox as "on".
    const { types } = outline.property(name);
    const isText = types.size === 0 || types.has('string');
    if (value === '' && !isText && !form.encoding.get(name)?.isStyled) continue;
    if (value === 'on' && !isText && types.has('boolean')) {
      setOwn(result, name, true);
      continue;
    }
    setOwn(result, name, value ?? group.flatMap(([, texts]) => texts.map(decode)));
  }
  return result;
}

/** Reads the fields of a URL-encoded or multipart form as one object. */
export function readForm(fields: Fields, form: Form, side: Side, decode = formDecode): JsonObject {
  const { schema, encoding } = form;
  const whole = readProperties(fields, form, side, decode);
  const outline = getOutline(schema);
  const branches = outline.members.flatMap(({ rules }) => rules.oneOf ?? rules.anyOf ?? []);
  if (!schema || branches.length === 0 || accepts(schema, whole, side)) return whole;
  // The branches of a union may give one field different types.
  for (const branch of branches) {
    const own = readProperties(fields, { schema: branch, encoding }, side, decode);
    const { propertyNames } = getOutline(branch);
    const declared = Object.entries(own).filter(([name]) => propertyNames.has(name));
    const candidate = { ...whole, ...Object.fromEntries(declared) };
    if (accepts(schema, candidate, side)) return candidate;
  }
  return whole;
}

/**
 * Whether a field is exempt from its schema. That is so if it is empty and allowed to be, or if
 * it holds objects in a format that is not parsed here, such as XML.
 */
export function isUncheckedField(decoded: unknown, name: string, form: Form): boolean {
  const values = decoded as JsonObject;
  if (!Object.hasOwn(values, name)) return false;
  const { allowEmptyValue, contentType } = form.encoding.get(name) ?? {};
  if (allowEmptyValue && values[name] === '') return true;
  const property = getOutline(form.schema).property(name);
  const holdsObjects = property.types.has('object') || property.item().types.has('object');
  return holdsObjects && contentType !== undefined && !/json|urlencoded/i.test(contentType);
}
