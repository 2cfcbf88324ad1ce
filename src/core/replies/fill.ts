import { isObject, type JsonObject } from '../../base/json.ts';
import { hashText } from '../../base/random.ts';
import type { Operation } from '../contract/model.ts';
import { getGenerator } from '../generate/generate.ts';
import { ObjectHint } from '../generate/hints.ts';
import { vocabulary } from '../generate/vocabulary/index.ts';
import { Problem } from '../http/problem.ts';
import { findSchemaErrors } from '../schema/errors.ts';
import { describeViolation } from '../validation/violation.ts';
import { chooseOutcome } from './choose.ts';
import { chooseMedia } from './negotiation.ts';

function toHint(partial: unknown): unknown {
  if (Array.isArray(partial)) return partial.map(toHint);
  if (!isObject(partial)) return partial;
  const entries = Object.entries(partial).map(([name, value]) => [name, toHint(value)]);
  return new ObjectHint(Object.fromEntries(entries));
}

/** Merges at every depth. The partial value wins, and it decides the length of a list. */
function merge(base: unknown, partial: unknown): unknown {
  if (partial === undefined) return base;
  if (Array.isArray(partial)) {
    return partial.map((item, i) => merge(Array.isArray(base) ? base[i] : undefined, item));
  }
  if (!isObject(partial) || !isObject(base)) return partial;
  const entries = Object.entries(partial).map(([name, value]) => [name, merge(base[name], value)]);
  return { ...base, ...Object.fromEntries(entries) };
}

/** The parameter at the end of a path is usually the id of the item that is returned. */
function paramsToFields({ path }: Operation, params: JsonObject): JsonObject | undefined {
  if (Object.keys(params).length === 0) return undefined;
  const lastParameter = /\{([^}]+)\}$/.exec(path)?.[1] ?? '';
  const id = params[lastParameter];
  return id === undefined ? params : { id, ...params };
}

/**
 * Completes a partial response body with generated values. Without a partial body, it uses those
 * `params` that fit. Throws a Problem if the partial body breaks the contract.
 */
export function fillBody(
  operation: Operation,
  status: number | undefined,
  partial: unknown,
  seed = '',
  params: JsonObject = {},
): unknown {
  const media = chooseMedia(chooseOutcome(operation, status), undefined);
  if (!media?.schema) return merge(media?.examples[0]?.value, partial);

  const generate = getGenerator(media.schema, 'response');
  const hint = toHint(partial ?? paramsToFields(operation, params));
  const generated = generate({ vocabulary }, hashText(`${seed} ${operation.name}`), hint);
  if (partial === undefined) return generated;

  const body = merge(generated, partial);
  const [error] = findSchemaErrors(media.schema, body, 'response', ['body']);
  if (!error) return body;
  const reason = describeViolation({ ...error, side: 'response' });
  throw new Problem('UNPROCESSABLE_ENTITY', `No valid body has these values: ${reason}.`);
}
