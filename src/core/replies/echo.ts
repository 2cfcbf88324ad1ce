import { getOwn, isObject, type JsonObject, setOwn } from '../../base/json.ts';
import { normalizeName, singular, snakeCase } from '../../base/names.ts';
import { convertScalar } from '../codecs/coerce.ts';
import { describesFile } from '../codecs/form-fields.ts';
import type { Operation, Parameter } from '../contract/model.ts';
import { getPathTemplate } from '../contract/router.ts';
import { ListHint, ObjectHint } from '../generate/hints.ts';
import { getOutline, type Outline } from '../schema/outline.ts';
import { findPagingRole } from '../validation/paging.ts';
import type { RequestInput } from '../validation/request.ts';

/**
 * Returns a hint that makes a generated body repeat the request's values, so that `GET /books/7`
 * returns the book with id 7. Returns undefined if the request has nothing to repeat.
 */
export type Echo = (input: RequestInput) => unknown;

/** A property of the response that repeats a parameter of the request. */
interface EchoedParameter {
  parameter: Parameter;
  name: string;
  property: Outline;
}

const ENVELOPE_NAME =
  /^(data|results?|items?|records?|content|values?|entries|list|payload|response|resource|attributes|embedded|meta|pagination)$/;
const MAX_ENVELOPE_DEPTH = 2;

const findLimitParameter = (operation: Operation): Parameter | undefined =>
  operation.details().parameters.find((parameter) => findPagingRole(parameter) === 'limit');

/** Lists the names under which a response may show a path parameter, the likeliest first. */
function guessPropertyNames({ name }: Parameter, segments: string[], isInList: boolean): string[] {
  const index = segments.findIndex((segment) => segment.includes(`{${name}}`));
  const noun = singular(normalizeName(segments[index - 1] ?? ''));
  const plain = normalizeName(name);
  // In `/users/{id}/posts`, the id is the user's and not a post's.
  const namesParent = isInList || index < segments.length - 1;
  if (namesParent) return plain === 'id' ? [`${noun}id`] : [plain, `${plain}id`];
  const lastWord = snakeCase(name).split('_').at(-1) ?? '';
  return [plain, plain === noun ? 'id' : lastWord, `${noun}${plain}`];
}

function findEchoedParameters(
  operation: Operation,
  outline: Outline,
  isInList: boolean,
): EchoedParameter[] {
  const byPlainName = new Map(
    [...outline.propertyNames].map((name) => [normalizeName(name), name]),
  );
  const segments = getPathTemplate(operation).replace(/\/$/, '').split('/');
  const echoed: EchoedParameter[] = [];
  // Path parameters come last, so that they overwrite query parameters.
  for (const location of ['query', 'path']) {
    for (const parameter of operation.details().parameters) {
      if (parameter.in !== location || (isInList && findPagingRole(parameter))) continue;
      const candidates =
        location === 'path'
          ? guessPropertyNames(parameter, segments, isInList)
          : [normalizeName(parameter.name)];
      const match = candidates.find((candidate) => byPlainName.has(candidate));
      const name = byPlainName.get(match ?? '');
      if (name !== undefined) echoed.push({ parameter, name, property: outline.property(name) });
    }
  }
  return echoed;
}

/** A filter may be a list where the property is a single value, or the other way round. */
function convertToProperty(value: unknown, property: Outline): unknown {
  const wantsList = property.types.has('array');
  const unwrapped = Array.isArray(value) && !wantsList ? value[0] : value;
  const converted = convertScalar(unwrapped, property);
  const isScalar = converted !== undefined && typeof converted !== 'object';
  return wantsList && isScalar ? [converted] : converted;
}

/** Lists the properties that wrap the actual content, such as `data`. */
function findEnvelopeProperties(operation: Operation, outline: Outline): string[] {
  const lastWord = operation.path.split('/').findLast((segment) => !segment.includes('{'));
  const noun = lastWord === undefined ? undefined : singular(normalizeName(lastWord));
  const isList = (name: string): boolean => outline.property(name).types.has('array');
  const structured = [...outline.propertyNames].filter(
    (name) => isList(name) || outline.property(name).types.has('object'),
  );
  const recognized = structured.filter(
    (name) => ENVELOPE_NAME.test(normalizeName(name)) || singular(normalizeName(name)) === noun,
  );
  // An operation with a page size returns a list, whatever that list is called.
  if (findLimitParameter(operation) && !recognized.some(isList)) {
    return [...recognized, ...structured.filter(isList)];
  }
  return outline.propertyNames.size === 1 ? structured : recognized;
}

/** `sent` is what the request's body has under the name of the envelope's property. */
function echoInsideEnvelope(echo: Echo, input: RequestInput, sent: unknown): unknown {
  if (sent === undefined) return echo(input);
  if (!isObject(sent)) return sent;
  return echo({ ...input, body: sent }) ?? sent;
}

/** Unlike `Object.keys`, this allocates nothing. It runs for each request. */
function hasAnyKey(object: JsonObject): boolean {
  for (const _ in object) return true;
  return false;
}

/** Returns the fields of the request's body. The bytes of an upload do not belong in an answer. */
function withoutFiles({ body, media }: RequestInput): JsonObject | undefined {
  if (!isObject(body)) return undefined;
  if (!media?.type.startsWith('multipart/')) return body;
  const outline = getOutline(media.schema);
  return Object.fromEntries(
    Object.entries(body).filter(([name]) => !describesFile(outline.property(name))),
  );
}

function compileObjectEcho(
  operation: Operation,
  outline: Outline,
  depth: number,
  isInList: boolean,
): Echo {
  const echoedParameters = findEchoedParameters(operation, outline, isInList);
  const envelopeNames =
    depth < MAX_ENVELOPE_DEPTH ? findEnvelopeProperties(operation, outline) : [];
  const envelopes = envelopeNames.map((name) => ({
    name,
    echo: compileEcho(operation, outline.property(name), depth + 1),
  }));
  const isFreeFormBody =
    depth === 0 && outline.propertyNames.size === 0 && !outline.find('examples');

  return (input) => {
    const fields: JsonObject = {};
    const body = withoutFiles(input);
    for (const name in body) {
      if (outline.propertyNames.has(name)) setOwn(fields, name, body[name]);
    }
    for (const { parameter, name, property } of echoedParameters) {
      const value = convertToProperty(input.parameters.get(parameter), property);
      if (value !== undefined) setOwn(fields, name, value);
    }
    for (const { name, echo } of envelopes) {
      const hint = echoInsideEnvelope(echo, input, body && getOwn(body, name));
      if (hint !== undefined) setOwn(fields, name, hint);
    }
    if (hasAnyKey(fields)) return new ObjectHint(fields);
    return isFreeFormBody ? body : undefined;
  };
}

function compileListEcho(operation: Operation, outline: Outline, depth: number): Echo {
  const limitParameter = findLimitParameter(operation);
  // The items of a list have no envelopes, so they start beyond the depth limit.
  const echoItem = compileObjectEcho(operation, outline.item(), Infinity, true);

  return (input) => {
    if (depth === 0 && Array.isArray(input.body)) {
      return input.body.map((item) => (isObject(item) ? echoItem({ ...input, body: item }) : item));
    }
    const limit = Number(limitParameter && input.parameters.get(limitParameter));
    const itemHint = echoItem({ ...input, body: undefined });
    if (limit >= 0) return new ListHint(Math.floor(limit), itemHint);
    return itemHint === undefined ? undefined : new ListHint(Infinity, itemHint);
  };
}

export function compileEcho(operation: Operation, outline: Outline, depth = 0): Echo {
  return outline.types.has('array')
    ? compileListEcho(operation, outline, depth)
    : compileObjectEcho(operation, outline, depth, false);
}
