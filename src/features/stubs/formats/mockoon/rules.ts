import { isObject } from '../../../../base/json.ts';
import { memoize } from '../../../../base/memo.ts';
import { GuardedRegex } from '../../../../core/schema/regex/guarded-regex.ts';
import { compileJsonSchemaTest } from '../../matching/json-schema.ts';
import type { Route, RouteResponse, Rule } from './environment.ts';
import type { MockoonRequest } from './request.ts';
import type { Session } from './session.ts';
import { findValue, getByPath, splitPath } from './value-paths.ts';

export interface RuleContext {
  session: Session;
  request: MockoonRequest;
  /** The route's path, as the file has it. */
  routePath: string;
  /** Counts the requests to the route, from 1. */
  requestNumber: number;
}

const getSchemaTest = memoize((schema: object) => compileJsonSchemaTest(schema));

/** A text that is no valid template, such as a regex with two braces, counts as it is written. */
function renderLeniently(session: Session, text: string): string {
  try {
    return session.render(text);
  } catch {
    return text;
  }
}

/** Only the buckets that the path can lead into are read, because reading may fill one. */
function collectBuckets(session: Session, path: string): object {
  const [head] = splitPath(path);
  const entries = session.environment.buckets.flatMap((bucket) =>
    [bucket.id, bucket.name]
      .filter((key) => (path.startsWith('$') ? path.includes(key) : key === head))
      .map((key) => [key, session.readBucket(bucket)]),
  );
  return Object.fromEntries(entries);
}

function readTarget({ target, modifier, operator }: Rule, context: RuleContext): unknown {
  const { session, request, routePath, requestNumber } = context;
  const { view } = request;
  const path = renderLeniently(session, modifier);
  switch (target) {
    case 'body':
      if (path === '' && /^(equals|regex)/.test(operator)) return view.text;
      return findValue(request.body() ?? view.text, path);
    case 'query':
      return findValue(request.query(), path);
    case 'header':
      return path && request.header(path);
    case 'cookie':
      return request.cookie(path);
    case 'params':
      return path ? findValue(request.parameters, path) : undefined;
    case 'global_var':
      return path ? findValue(session.globals, path) : undefined;
    case 'data_bucket':
      return path ? findValue(collectBuckets(session, path), path) : undefined;
    case 'request_number':
      return requestNumber;
    case 'method':
      return view.request.method.toLowerCase();
    case 'path':
      return [view.request.target, routePath];
    case 'templating':
      return path;
    default:
      return undefined;
  }
}

/** An object that the client wrote may have a `toString` of its own, so none is called. */
function toText(value: unknown): string {
  if (Array.isArray(value)) return value.map(toText).join(',');
  return isObject(value) ? '[object Object]' : String(value);
}

function testRegex(source: string, flags: string, texts: string[]): boolean {
  try {
    const regex = new GuardedRegex(new RegExp(source, flags));
    return texts.some((text) => regex.test(text));
  } catch {
    // An invalid expression is reported at the start.
    return false;
  }
}

function testRule(rule: Rule, context: RuleContext): boolean {
  const { operator, modifier, value } = rule;
  const { session } = context;
  const actual = readTarget(rule, context);
  if (operator === 'null') return (actual ?? '') === '';
  if (operator === 'empty_array') return Array.isArray(actual) && actual.length === 0;
  if (actual === undefined) return false;
  if (operator === 'valid_json_schema') {
    const schema = getByPath(collectBuckets(session, value), value);
    return isObject(schema) && getSchemaTest(schema)(actual ?? '');
  }

  const expected = renderLeniently(session, value);
  const texts = (Array.isArray(actual) ? actual : [actual ?? '']).map(toText);
  if (operator === 'regex') return testRegex(expected, '', texts);
  if (operator === 'regex_i') return testRegex(expected, 'i', texts);
  if (operator === 'array_includes' && modifier && !Array.isArray(actual)) return false;
  return texts.includes(expected);
}

function rulesHold({ rules, needsAllRules }: RouteResponse, context: RuleContext): boolean {
  const holds = (rule: Rule): boolean =>
    (rule.target !== '' && testRule(rule, context)) !== rule.isInverted;
  return rules.length > 0 && (needsAllRules ? rules.every(holds) : rules.some(holds));
}

export const getDefaultResponse = ({ responses }: Route): RouteResponse =>
  responses.find(({ isDefault }) => isDefault) ?? responses[0];

/** Returns undefined if the route leaves the request to the next one. */
export function chooseRouteResponse(route: Route, context: RuleContext): RouteResponse | undefined {
  const { mode, responses } = route;
  if (mode === 'RANDOM') return context.session.random.pick(responses);
  if (mode === 'SEQUENTIAL') return responses[(context.requestNumber - 1) % responses.length];
  if (mode === 'DISABLE_RULES') return getDefaultResponse(route);
  const chosen = responses.find((response) => rulesHold(response, context));
  return chosen ?? (mode === 'FALLBACK' ? undefined : getDefaultResponse(route));
}
