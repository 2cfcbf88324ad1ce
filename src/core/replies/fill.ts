import { isObject, type JsonObject } from '../../base/json.ts';
import { hashText } from '../../base/random.ts';
import type { Operation } from '../contract/model.ts';
import { getGenerator } from '../generate/generate.ts';
import { ObjectHint } from '../generate/hints.ts';
import { vocabulary } from '../generate/vocabulary/index.ts';
import { Problem } from '../http/problem.ts';
import { findSchemaErrors } from '../schema/errors.ts';
import { describeViolation } from '../validation/violation.ts';
import { chooseMedia, chooseOutcome } from './choose.ts';

function hintOf(partial: unknown): unknown {
  if (Array.isArray(partial)) return partial.map(hintOf);
  return isObject(partial)
    ? new ObjectHint(
        Object.fromEntries(Object.entries(partial).map(([name, value]) => [name, hintOf(value)])),
      )
    : partial;
}

function merge(made: unknown, partial: unknown): unknown {
  if (Array.isArray(partial))
    return partial.map((item, i) => merge(Array.isArray(made) ? made[i] : undefined, item));
  if (!isObject(partial) || !isObject(made)) return partial === undefined ? made : partial;
  return {
    ...made,
    ...Object.fromEntries(
      Object.entries(partial).map(([name, value]) => [name, merge(made[name], value)]),
    ),
  };
}

/** The last variable of a path is usually the id of what is answered. */
function echoOf({ path }: Operation, params: JsonObject): JsonObject | undefined {
  const id = params[/\{([^}]+)\}$/.exec(path)?.[1] ?? ''];
  return Object.keys(params).length > 0
    ? { ...(id !== undefined && { id }), ...params }
    : undefined;
}

/** A whole response body that has what `partial` has, or else what fits of `params`. Throws a Problem if the contract does not allow that. */
export function fillBody(
  operation: Operation,
  status: number | undefined,
  partial: unknown,
  seed = '',
  params: JsonObject = {},
): unknown {
  const { schema, examples } = chooseMedia(chooseOutcome(operation, status), undefined) ?? {};
  if (!schema) return merge(examples?.[0]?.value, partial);
  const body = merge(
    getGenerator(schema, 'response')(
      { vocabulary },
      hashText(`${seed} ${operation.name}`),
      hintOf(partial ?? echoOf(operation, params)),
    ),
    partial,
  );
  const [fault] = partial === undefined ? [] : findSchemaErrors(schema, body, 'response', ['body']);
  if (fault)
    throw new Problem(
      'UNPROCESSABLE_ENTITY',
      `No valid body has these values: ${describeViolation({ ...fault, side: 'response' })}.`,
    );
  return body;
}
