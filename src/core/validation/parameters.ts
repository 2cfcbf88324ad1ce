import { tryParseJson } from '../../base/json.ts';
import { memoize } from '../../base/memo.ts';
import { readForm } from '../codecs/form-fields.ts';
import { possibleReadings, readBest } from '../codecs/readings.ts';
import { readFromFields, readFromText, takesAnyKey } from '../codecs/styles.ts';
import type { Parameter } from '../contract/model.ts';
import { toPlainName } from '../contract/path-parameters.ts';
import { bodyKind } from '../http/media-type.ts';
import { getHeader, getHeaderLines, type HeaderList } from '../http/message.ts';
import {
  type Fields,
  formDecode,
  NO_FIELDS,
  parseCookies,
  percentDecode,
} from '../http/url-encoding.ts';
import { findSchemaErrors, type Path } from '../schema/errors.ts';
import { getOutline } from '../schema/outline.ts';
import type { Side } from '../schema/schema.ts';
import { accepts } from '../schema/validator.ts';
import { Violations } from './violation.ts';

/** The parts of a message in which parameters travel. */
export interface ParameterCarriers {
  headers: HeaderList;
  query: Fields;
  queryText: string;
  pathValues: ReadonlyMap<string, string>;
}

const DECODERS = {
  path: percentDecode,
  query: formDecode,
  querystring: percentDecode,
  header: (text: string) => text.trim(),
  cookie: (text: string) => percentDecode(text.trim().replace(/^"(.*)"$/, '$1')),
};

/** A reader returns this for a value that is not valid in its media type. */
const MALFORMED = Symbol('malformed');

type Read = (carriers: ParameterCarriers, side: Side) => unknown;

function createTextReader({
  name,
  in: place,
}: Parameter): (carriers: ParameterCarriers) => string | undefined {
  const lowerCaseName = name.toLowerCase();
  if (place === 'header') return ({ headers }) => getHeader(headers, lowerCaseName);
  const plainName = toPlainName(name);
  if (place === 'path') return ({ pathValues }) => pathValues.get(plainName) || undefined;
  if (place === 'querystring') return ({ queryText }) => queryText || undefined;
  return (carriers) => getFields(place, carriers).get(name)?.[0];
}

function allowEmpty(parameter: Parameter, read: Read): Read {
  const readText = createTextReader(parameter);
  return (carriers, side) => (readText(carriers) === '' ? '' : read(carriers, side));
}

function getFields(place: Parameter['in'], { query, headers }: ParameterCarriers): Fields {
  return place === 'cookie' ? parseCookies(getHeader(headers, 'cookie')) : query;
}

/**
 * Each line of Set-Cookie is one cookie, which may have a comma in its date (RFC 9110, section
 * 5.3).
 */
function createCookieReader({ schema }: Parameter): Read {
  const isList = getOutline(schema).types.has('array');
  return ({ headers }, side) => {
    const lines = getHeaderLines(headers, 'set-cookie');
    if (lines.length === 0) return undefined;
    if (isList) return lines;
    // The spec describes one cookie, and a server may set others beside it.
    return lines.find((line) => !schema || accepts(schema, line, side)) ?? lines[0];
  };
}

function createReader(parameter: Parameter, siblings: readonly Parameter[]): Read {
  const {
    name,
    in: place,
    style,
    explode,
    inner,
    schema,
    mediaType,
    encoding = new Map(),
  } = parameter;
  if (place === 'header' && name.toLowerCase() === 'set-cookie')
    return createCookieReader(parameter);
  // OpenAPI 3.2's cookie style has no percent-encoding.
  const decode = DECODERS[style === 'cookie' ? 'header' : place];
  const readText = createTextReader(parameter);
  if (mediaType && bodyKind(mediaType) === 'form' && place === 'querystring') {
    return ({ query }, side) =>
      query.size > 0 ? readForm(query, { schema, encoding }, side) : undefined;
  }
  if (mediaType && bodyKind(mediaType) === 'json') {
    return (carriers) => {
      const text = readText(carriers);
      if (text === undefined) return undefined;
      const value = tryParseJson(decode(text));
      return value === undefined ? MALFORMED : value;
    };
  }
  // Names such as `__code` control the mock, and belong to no parameter.
  const isTaken = (key: string): boolean =>
    key.startsWith('__') ||
    siblings.some((other) => other !== parameter && ownsQueryKey(other, key, false));
  const readings = possibleReadings({
    name,
    style,
    explode,
    inner,
    outline: getOutline(schema),
    decode,
    isTaken,
  });
  if (place === 'query' || place === 'cookie') {
    return (carriers, side) => readBest(readings, getFields(place, carriers), readFromFields, side);
  }
  return (carriers, side) => {
    const text = readText(carriers);
    return text === undefined ? undefined : readBest(readings, text, readFromText, side);
  };
}

/** Whether a name in the query belongs to a parameter. */
export function ownsQueryKey(parameter: Parameter, key: string, countsOpenObjects = true): boolean {
  if (parameter.in !== 'query') return parameter.in === 'querystring';
  if (key === parameter.name || key.startsWith(`${parameter.name}[`)) return true;
  const outline = getOutline(parameter.schema);
  const isExplodedObject =
    parameter.explode && parameter.style !== 'deepObject' && outline.types.has('object');
  if (!isExplodedObject) return false;
  return outline.propertyNames.has(key) || (countsOpenObjects && takesAnyKey(outline));
}

/** An object that is spread over the query leaves no trace there if it has no properties. */
function mayBeEmptyObject(
  { in: place, explode, style, mediaType, schema }: Parameter,
  side: Side,
): boolean {
  const isSpread = place === 'query' && (explode || style === 'deepObject') && !mediaType;
  if (!isSpread && place !== 'querystring') return false;
  return (
    schema !== undefined && getOutline(schema).types.has('object') && accepts(schema, {}, side)
  );
}

const getReaders = memoize((parameters: readonly Parameter[]) =>
  parameters.map((parameter) => {
    const path: Path = parameter.in === 'querystring' ? ['query'] : [parameter.in, parameter.name];
    const read = createReader(parameter, parameters);
    return {
      parameter,
      path,
      read: parameter.allowEmptyValue ? allowEmpty(parameter, read) : read,
    };
  }),
);

/**
 * Checks the parameters of a request, or the headers of a response. Returns the values of those
 * that were sent.
 */
export function checkParameters(
  parameters: readonly Parameter[],
  carriers: ParameterCarriers,
  keyNames: ReadonlySet<string>,
  violations: Violations,
): Map<Parameter, unknown> {
  const values = new Map<Parameter, unknown>();
  const { side } = violations;
  for (const { parameter, path, read } of getReaders(parameters)) {
    const { name, schema, source } = parameter;
    const value = read(carriers, side);
    if (value === undefined) {
      if (parameter.required && !mayBeEmptyObject(parameter, side)) {
        violations.add('required', path, describeRequired(parameter), 'none', source);
      }
      continue;
    }
    if (parameter.deprecated) {
      violations.add(
        'deprecated',
        path,
        'a current parameter',
        'this parameter is deprecated',
        source,
      );
    }
    if (value === MALFORMED) {
      violations.add('syntax', path, 'JSON', 'text that is not JSON', source);
      continue;
    }
    values.set(parameter, value);
    if (!schema || (value === '' && parameter.allowEmptyValue)) continue;
    const isSecret =
      parameter.in === 'cookie' || (keyNames.size > 0 && keyNames.has(name.toLowerCase()));
    violations.addSchemaErrors(findSchemaErrors(schema, value, side, path, isSecret));
  }
  return values;
}

const NO_PATH_VALUES: ReadonlyMap<string, string> = new Map();

export const toHeaderCarriers = (headers: HeaderList): ParameterCarriers => ({
  headers,
  query: NO_FIELDS,
  queryText: '',
  pathValues: NO_PATH_VALUES,
});

/** Checks the headers of the multipart part that is at `path`. */
export function checkPartHeaders(
  documented: readonly Parameter[],
  headers: HeaderList,
  path: Path,
  violations: Violations,
): void {
  const found = new Violations(violations.side);
  checkParameters(documented, toHeaderCarriers(headers), new Set(), found);
  for (const violation of found.list) {
    violations.list.push({ ...violation, path: [...path, ...violation.path] });
  }
}

function describeRequired({ in: place, style }: Parameter): string {
  if (style === 'label' || style === 'matrix') return `a value in the ${style} style`;
  return place === 'header' || place === 'cookie' ? `a required ${place}` : 'a required parameter';
}

/** Returns the value of a documented header, or undefined if the message lacks it. */
export function readHeaderValue(header: Parameter, headers: HeaderList): unknown {
  const values = checkParameters(
    [header],
    toHeaderCarriers(headers),
    new Set(),
    new Violations('response'),
  );
  return values.get(header);
}
