// Finds the value and the schemas at the place of a violation.
import { getOwn, type JsonObject } from '../../../base/json.ts';
import { memoize } from '../../../base/memo.ts';
import { findResponse, type Media, type Parameter } from '../../../core/contract/model.ts';
import type { Answered } from '../../../core/exchange/exchange.ts';
import type { Path } from '../../../core/schema/errors.ts';
import { getOutline, type Outline } from '../../../core/schema/outline.ts';
import { decodeBody } from '../../../core/validation/body.ts';
import { readHeaderValue } from '../../../core/validation/parameters.ts';
import { findResponseMedia } from '../../../core/validation/response.ts';
import { formatPath } from '../../../core/validation/violation.ts';
import type { Drift } from './fix.ts';

export interface Place {
  value: unknown;
  outline: Outline;
}

const readResponseBody = memoize(
  ({ reply, route }: Answered): { media?: Media; body?: unknown } => {
    const media = route && findResponseMedia(reply, route.operation);
    return { media, body: media && decodeBody(reply, media, 'response') };
  },
);

export const findBody = ({ violation, exchange }: Drift): { media?: Media; body?: unknown } =>
  violation.side === 'request' ? exchange.input : readResponseBody(exchange);

export function findParameter({ violation, exchange, operation }: Drift): Parameter | undefined {
  const { parameters, responses } = operation.details();
  const [place, name] = violation.path;
  const candidates =
    violation.side === 'request'
      ? parameters
      : findResponse(responses, exchange.reply.status)?.headers;
  return candidates?.find((parameter) => parameter.in === place && parameter.name === name);
}

/** The keys below the body or the parameter. */
export const getKeys = ({ violation: { path } }: Drift): Path =>
  path.slice(path[0] === 'body' ? 1 : 2);

function findRoot(drift: Drift): Place {
  const { violation, exchange } = drift;
  if (violation.path[0] === 'body') {
    const { media, body } = findBody(drift);
    return { value: body, outline: getOutline(media?.schema) };
  }
  const parameter = findParameter(drift);
  const isOfRequest = violation.side === 'request';
  const value =
    parameter &&
    (isOfRequest
      ? exchange.input.parameters.get(parameter)
      : readHeaderValue(parameter, exchange.reply.headers));
  return { value, outline: getOutline(parameter?.schema) };
}

export function findPlace(drift: Drift, keys = getKeys(drift)): Place {
  return keys.reduce(
    ({ value, outline }: Place, key) => ({
      value:
        typeof value === 'object' && value !== null
          ? getOwn(value as JsonObject, String(key))
          : undefined,
      outline: typeof key === 'number' ? outline.item(key) : outline.property(key),
    }),
    findRoot(drift),
  );
}

export const findParentPlace = (drift: Drift): Place =>
  findPlace(drift, getKeys(drift).slice(0, -1));

/** Names a property for a reason, as in `Book.price`, or as `"price"` if its schema has no name. */
export function describeProperty({ members }: Outline, name: string): string {
  const named = members.filter((member) => member.name !== undefined);
  const owner = named.find(({ rules }) => rules.properties?.has(name)) ?? named[0];
  return owner ? owner.name + formatPath(['_', name]).slice(1) : JSON.stringify(name);
}

/** Names the place of a violation. A key of a map is data, and is not shown. */
export function describePlace(drift: Drift): string {
  const keys = getKeys(drift);
  const getParentOutline = (index: number): Outline =>
    findPlace(drift, keys.slice(0, index)).outline;
  const last = keys.findLastIndex(
    (key, i) => typeof key === 'string' && getParentOutline(i).propertyNames.has(key),
  );
  const [part, parameterName] = drift.violation.path;
  const isWhole = last === keys.length - 1;
  if (last < 0 && part === 'body') return isWhole ? 'The body' : 'A value in the body';
  const subject =
    last < 0
      ? JSON.stringify(parameterName)
      : describeProperty(getParentOutline(last), String(keys[last]));
  return isWhole ? subject : `A value in ${subject}`;
}
