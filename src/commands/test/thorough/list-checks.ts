// Whether an answer has the items that its request has asked for.

import { asObject, isObject } from '../../../base/json.ts';
import { normalizeName } from '../../../base/names.ts';
import type { Operation, Parameter } from '../../../core/contract/model.ts';
import { getOutline, type Outline } from '../../../core/schema/outline.ts';
import { findPagingRole, type PagingRole } from '../../../core/validation/paging.ts';
import type { Violation } from '../../../core/validation/violation.ts';
import { type Answer, isOk } from '../answer.ts';
import { findItem, findList, findScalar } from '../answer-items.ts';
import { findAnswerSchema } from '../operation-facts.ts';
import { endsWithParameter, getNoun } from '../path-templates.ts';
import type { Plan } from '../planner.ts';
import { toViolations } from './verdicts.ts';

/** Returns undefined unless the answer is a list. */
export const listItems = (answer: Answer): unknown[] | undefined =>
  isOk(answer) && answer.operation.method === 'GET' && !endsWithParameter(answer.operation)
    ? findList(answer.body, getNoun(answer.operation))
    : undefined;

export const findPagingParameter = (
  operation: Operation,
  role: PagingRole,
): Parameter | undefined =>
  operation.details().parameters.find((parameter) => findPagingRole(parameter) === role);

function findItemOutline(outline: Outline, depth = 0): Outline | undefined {
  if (outline.types.has('array')) return outline.item();
  const inner =
    depth < 2
      ? [...outline.propertyNames].map((name) => findItemOutline(outline.property(name), depth + 1))
      : [];
  return inner.find((item) => item && item.propertyNames.size > 0);
}

/** A parameter surely filters by the field of its name if both have the same values. */
function isFilter(operation: Operation, { name, schema }: Parameter, value: unknown): boolean {
  const item = findItemOutline(getOutline(findAnswerSchema(operation)));
  const options = item?.propertyNames.has(name) ? item.property(name).find('enum') : undefined;
  const offered = getOutline(schema).find('enum');
  return options?.includes(value) === true && options.every((option) => offered?.includes(option));
}

export const listFilters = (operation: Operation): Parameter[] =>
  operation.details().parameters.filter(
    (parameter) =>
      parameter.in === 'query' &&
      getOutline(parameter.schema)
        .find('enum')
        ?.some((value) => isFilter(operation, parameter, value)),
  );

function describeMisfit(
  { operation }: Plan,
  parameter: Parameter,
  value: unknown,
  items: unknown[],
): [expected: string, found: string] | undefined {
  const { name } = parameter;
  if (
    findPagingRole(parameter) === 'limit' &&
    /limit|per|size|max/i.test(name) &&
    typeof value === 'number'
  ) {
    const isTooLong = value > 0 && items.length > value;
    return isTooLong
      ? [`at most ${value} items for ${name}=${value}`, `${items.length}`]
      : undefined;
  }
  const namesParent = parameter.in === 'path' && /.id$/.test(normalizeName(name));
  if (!namesParent && !(parameter.in === 'query' && isFilter(operation, parameter, value)))
    return undefined;
  const other = items
    .map((item) => findScalar(item, normalizeName(name)))
    // A path may take a name or an alias where the item has a number.
    .find(
      (own) =>
        own !== undefined &&
        typeof own === typeof value &&
        own !== value &&
        (!namesParent || typeof own === 'number'),
    );
  return other === undefined
    ? undefined
    : [`only items whose ${name} is ${value}`, `one with ${other}`];
}

/** Checks the size of a page, the filters, and that an item is the one that the path names. */
export function judgeList(plan: Plan, answer: Answer): Violation[] {
  const { operation } = plan;
  if (!isOk(answer) || operation.method !== 'GET') return [];
  const listed = listItems(answer);
  const item = listed ? undefined : findItem(answer.body, getNoun(operation));
  const own =
    isObject(item) && endsWithParameter(operation)
      ? [{ [`${getNoun(operation)}Id`]: item.id, ...asObject(item) }]
      : [];
  return [...plan.parameters].flatMap(([parameter, value]) => {
    const [expected, found = ''] = describeMisfit(plan, parameter, value, listed ?? own) ?? [];
    if (expected === undefined) return [];
    const place = `${parameter.in}.${parameter.name}`;
    return toViolations(
      { rule: 'wrongItems', place, expected, certainty: 'certain', source: parameter.source },
      found,
      ['body'],
    );
  });
}
