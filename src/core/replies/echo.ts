import statuses from 'statuses';
import { getOwn, isObject, type JsonObject, setOwn } from '../../base/json.ts';
import { plainName, singular, snakeCase } from '../../base/names.ts';
import { convertScalar } from '../codecs/coerce.ts';
import type { Operation, Parameter } from '../contract/model.ts';
import { pathTemplate } from '../contract/router.ts';
import { ListHint, ObjectHint } from '../generate/hints.ts';
import type { Outline } from '../schema/outline.ts';
import { findPagingRole } from '../validation/paging.ts';
import type { RequestInput } from '../validation/request.ts';

/** Gives the hint with which a generated body repeats what a request said, or undefined if it said nothing of use. */
export type Echo = (input: RequestInput) => unknown;

const ENVELOPE =
  /^(data|results?|items?|records?|content|values?|entries|list|payload|response|resource|attributes|embedded|meta|pagination)$/;
const DEEPEST_ENVELOPE = 2;

/** The names under which a response may show a path parameter, the likeliest first. */
function namesForPathParameter(
  { name }: Parameter,
  segments: string[],
  isListed: boolean,
): string[] {
  const at = segments.findIndex((segment) => segment.includes(`{${name}}`));
  const noun = singular(plainName(segments[at - 1] ?? ''));
  const plain = plainName(name);
  // In `/users/{id}/posts`, the id is the user's and not a post's.
  if (isListed || at < segments.length - 1)
    return plain === 'id' ? [`${noun}id`] : [plain, `${plain}id`];
  return [
    plain,
    plain === noun ? 'id' : (snakeCase(name).split('_').at(-1) ?? ''),
    `${noun}${plain}`,
  ];
}

/** A filter may be a list of what a body has one of. */
function convert(value: unknown, outline: Outline): unknown {
  const converted = convertScalar(
    Array.isArray(value) && !outline.types.has('array') ? value[0] : value,
    outline,
  );
  return outline.types.has('array') && converted !== undefined && typeof converted !== 'object'
    ? [converted]
    : converted;
}

function compileList(operation: Operation, outline: Outline, depth: number): Echo {
  const limit = operation
    .details()
    .parameters.find((parameter) => findPagingRole(parameter) === 'limit');
  const each = compileObject(operation, outline.item(), Infinity, true);
  return (input) => {
    if (depth === 0 && Array.isArray(input.body))
      return input.body.map((item) => (isObject(item) ? each({ ...input, body: item }) : item));
    const most = Number(limit && input.parameters.get(limit));
    const hint = each({ ...input, body: undefined });
    return most >= 0 || hint !== undefined
      ? new ListHint(most >= 0 ? Math.floor(most) : Infinity, hint)
      : undefined;
  };
}

function envelopesOf(operation: Operation, outline: Outline): string[] {
  const nouns = operation.path
    .split('/')
    .filter((segment) => !segment.includes('{'))
    .slice(-1)
    .map((segment) => singular(plainName(segment)));
  const names = [...outline.propertyNames];
  const isList = (name: string): boolean => outline.property(name).types.has('array');
  const structured = names.filter(
    (name) => isList(name) || outline.property(name).types.has('object'),
  );
  const isPaged = operation
    .details()
    .parameters.some((parameter) => findPagingRole(parameter) === 'limit');
  const known = structured.filter(
    (name) => ENVELOPE.test(plainName(name)) || nouns.includes(singular(plainName(name))),
  );
  if (isPaged && !known.some(isList)) return [...known, ...structured.filter(isList)];
  return names.length === 1 ? structured : known;
}

function compileObject(
  operation: Operation,
  outline: Outline,
  depth: number,
  isListed: boolean,
): Echo {
  const byPlainName = new Map([...outline.propertyNames].map((name) => [plainName(name), name]));
  const segments = pathTemplate(operation).replace(/\/$/, '').split('/');
  // Path parameters come last, so that they win.
  const bindings = ['query', 'path'].flatMap((place) =>
    operation.details().parameters.flatMap((parameter) => {
      if (parameter.in !== place || (isListed && findPagingRole(parameter))) return [];
      const names =
        place === 'path'
          ? namesForPathParameter(parameter, segments, isListed)
          : [plainName(parameter.name)];
      const name = byPlainName.get(names.find((candidate) => byPlainName.has(candidate)) ?? '');
      return name === undefined ? [] : [{ parameter, name, outline: outline.property(name) }];
    }),
  );
  const envelopes = (depth < DEEPEST_ENVELOPE ? envelopesOf(operation, outline) : []).map(
    (name) => [name, compile(operation, outline.property(name), depth + 1)] as const,
  );
  return (input) => {
    const fields: JsonObject = {};
    const body = isObject(input.body) ? input.body : undefined;
    for (const name in body) if (outline.propertyNames.has(name)) setOwn(fields, name, body[name]);
    for (const { parameter, name, outline: property } of bindings) {
      const value = convert(input.parameters.get(parameter), property);
      if (value !== undefined) setOwn(fields, name, value);
    }
    for (const [name, echo] of envelopes) {
      const sent = body && getOwn(body, name);
      const hint =
        sent === undefined
          ? echo(input)
          : isObject(sent)
            ? (echo({ ...input, body: sent }) ?? sent)
            : sent;
      if (hint !== undefined) setOwn(fields, name, hint);
    }
    for (const _ in fields) return new ObjectHint(fields);
    return outline.propertyNames.size === 0 && depth === 0 ? body : undefined;
  };
}

function compile(operation: Operation, outline: Outline, depth: number): Echo {
  return outline.types.has('array')
    ? compileList(operation, outline, depth)
    : compileObject(operation, outline, depth, false);
}

export const compileEcho = (operation: Operation, outline: Outline): Echo =>
  compile(operation, outline, 0);

/** A hint that has a known value wherever the outline, down to some depth, has its name. */
export function hintByName(known: JsonObject, outline: Outline, depth = 0): ObjectHint {
  const byPlainName = new Map(
    Object.entries(known)
      .filter(([, value]) => value !== undefined)
      .map(([name, value]) => [plainName(name), value]),
  );
  const fields = [...outline.propertyNames].flatMap((name) => {
    const property = outline.property(name);
    if (byPlainName.has(plainName(name)))
      return [[name, convertScalar(byPlainName.get(plainName(name)), property)]];
    return depth < DEEPEST_ENVELOPE &&
      property.propertyNames.size > 0 &&
      !property.types.has('array')
      ? [[name, hintByName(known, property, depth + 1)]]
      : [];
  });
  return new ObjectHint(Object.fromEntries(fields));
}

/** A hint with which an error's body agrees with its status, and names its cause if that is known. */
export function errorHint(status: number, cause: string | undefined, outline: Outline): ObjectHint {
  const title = statuses.message[status];
  const texts = ['message', 'detail', 'description', 'errorMessage'].map((name) => [
    name,
    cause ?? title,
  ]);
  const numbers = ['status', 'statusCode', 'code'].map((name) => [name, status]);
  const error = outline.property('error').types.has('string') ? (cause ?? title) : undefined;
  return hintByName({ ...Object.fromEntries([...texts, ...numbers]), title, error }, outline);
}
