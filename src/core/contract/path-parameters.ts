// In OpenAPI a path parameter is one segment. Many real APIs have parameters that span several, and
// each generator has its own way to say so.
import type { JsonObject } from '../../base/json.ts';
import { memoize } from '../../base/memo.ts';
import { normalizeName } from '../../base/names.ts';
import { getOutline } from '../schema/outline.ts';
import type { Operation, Parameter } from './model.ts';

/**
 * Matches `{key+}` (AWS), `{+name}` (Google), `{*path}` (Spring, ASP.NET) and `{name=a/*}` (gRPC).
 */
const MARKED_NAME = /^(?:[+*]+([\w.-]+)|([\w.-]+)(?:[+*]|=.*(?:\/|\*\*).*|:path))$/;
const VARIABLE = /\{([^{}]*)\}/g;

/** Turns `key+` into `key`. */
export const toPlainName = (name: string): string => name.replace(MARKED_NAME, '$1$2');

/** Turns `/files/{key+}` into `/files/{key}`. */
export function toPlainTemplate(path: string): string {
  if (!/[+*=:]/.test(path)) return path;
  return path.replace(VARIABLE, (_, name: string) => `{${toPlainName(name)}}`);
}

/** Reads the keywords with which OpenAPI 3.2, GitHub and Azure allow slashes in a parameter. */
export const holdsSlashesByFlag = (parameter: JsonObject): boolean =>
  [
    parameter.allowReserved,
    parameter['x-multi-segment'],
    parameter['x-ms-skip-url-encoding'],
  ].includes(true);

const FILE_PATH_NAME = /^(file|full|relative|dir|directory|folder|tree|object)?path$/;
const DESCRIBES_SLASHES = [
  // A form such as `projects/{project}/topics/*`.
  /\w\/[{[<*]|[}\]>*]\/\w/,
  /\b(resource name|file ?path)\b/i,
  /\bpath (of|to) (the|an?) (file|dir|directory|folder)\b/i,
  /\b(may|can) (contain|include) (forward )?(slash|["'`]?\/)/i,
];

function showsSlashes({ name, schema, examples, description = '' }: Parameter): boolean {
  const { members, types } = getOutline(schema);
  if (types.size > 0 && !types.has('string')) return false;
  const values = members.flatMap(({ rules }) => [rules.examples, rules.enum, rules.default]).flat();
  const shown = [...examples.map(({ value }) => value), ...values];
  if (shown.some((value) => typeof value === 'string' && value.includes('/'))) return true;
  // A class such as `[^/]` is there to keep slashes out.
  const patterns = members.map(({ rules }) => rules.pattern?.regex.regex.source ?? '');
  if (patterns.some((source) => source.replace(/\[\^[^\]]*\]/g, '').includes('/'))) return true;
  const prose = description.replace(/https?:\/\/\S+|\]\([^)]*\)|<\/\w+>|<br ?\/>/g, '');
  return (
    FILE_PATH_NAME.test(normalizeName(name)) || DESCRIBES_SLASHES.some((form) => form.test(prose))
  );
}

/** The plain names of the parameters that the spec marks as spanning several segments. */
export const getMultiSegmentNames = memoize((operation: Operation): ReadonlySet<string> => {
  const written = [...operation.path.matchAll(VARIABLE)].map(([, name = '']) => name);
  const flagged = operation.details().parameters.filter(({ isMultiSegment }) => isMultiSegment);
  const marked = written.filter((name) => MARKED_NAME.test(name));
  return new Set([...marked, ...flagged.map(({ name }) => name)].map(toPlainName));
});

/**
 * Google's APIs have a whole resource name right after the version, as in `/v1/{parent}/topics`.
 */
export const findResourceNameParameter = ({ path }: Operation): string | undefined =>
  /^(?:\/\w+)?\/v\d\w*\/\{\+?(name|parent|resource)\}/.exec(path)?.[1];

/** Adds the parameters whose pattern, example, name or description shows that they hold slashes. */
export const getNamesWithSlashes = memoize((operation: Operation): ReadonlySet<string> => {
  const inferred = operation
    .details()
    .parameters.filter((parameter) => parameter.in === 'path' && showsSlashes(parameter))
    .map(({ name }) => name);
  // The dots tell Google's operations from others, whose `{name}` is a plain name.
  const isGoogleStyle = /^\w+(\.\w+){2,}$/.test(operation.operationId ?? '');
  const resourceName = isGoogleStyle ? findResourceNameParameter(operation) : undefined;
  if (resourceName !== undefined) inferred.push(resourceName);
  return new Set([...getMultiSegmentNames(operation), ...inferred]);
});
