import { responseFor } from '../contract/model.ts';
import type { Answered } from '../exchange/exchange.ts';
import { findMedia } from '../http/media-type.ts';
import { headerOf } from '../http/message.ts';
import { outlineOf } from '../schema/outline.ts';
import type { Schema } from '../schema/schema.ts';
import { formatPath, type Violation } from '../validation/violation.ts';

const MOST_SEGMENTS = 12;

/** Numbers, UUIDs, `cus_9x2`, dates, e-mail addresses and tokens, but not `v2` or `oauth2`. */
const looksLikeId = (segment: string): boolean =>
  /^\d+$|\d.*\d.*\d|[_-]\w*\d|@|%|^.{32,}$/.test(segment) ||
  (segment.length >= 8 && /\d.*[a-z].*\d/i.test(segment) && !/^v\d/.test(segment));

/** The name of the operation, or for an undocumented one its path with `{id}` for whatever varies. */
export function operationNameOf({ route, request: { method, path }, contract }: Answered): string {
  if (route) return route.operation.name;
  const segments = path.split('/').slice(1, MOST_SEGMENTS + 1);
  const variable = contract.router.parameterPositions(segments);
  return `${method} /${segments.map((segment, i) => (variable.has(i) || looksLikeId(segment) ? '{id}' : segment)).join('/')}`;
}

function bodySchemaOf({ route, input, reply }: Answered, { side }: Violation): Schema | undefined {
  if (side === 'request') return input.media?.schema;
  const response = responseFor(route?.operation.details().responses ?? [], reply.status);
  return findMedia(response?.content ?? [], headerOf(reply.headers, 'content-type') ?? '')?.schema;
}

/** The place of a violation, with `[]` for each index and `*` for each key of a map. */
export function foldedPlace(exchange: Answered, violation: Violation): string {
  const [part, ...keys] = violation.path;
  if (part !== 'body' || keys.length === 0) return formatPath(violation.path, true);
  let outline = outlineOf(bodySchemaOf(exchange, violation));
  const folded = keys.map((key) => {
    const isDeclared = typeof key === 'number' || outline.propertyNames.has(key);
    outline = typeof key === 'number' ? outline.item(key) : outline.property(key);
    const isMapKey =
      !isDeclared && (outline.schemas.some(({ rules }) => !rules.never) || violation.rule === 'propertyNames');
    return isMapKey && !(violation.rule === 'required' && key === keys.at(-1)) ? '*' : key;
  });
  return formatPath([part, ...folded], true);
}
