// Generated values know nothing of each other. These rules make those of one row agree.
import { snakeCase } from '../../base/names.ts';
import type { Row } from './collection.ts';
import { findField, getAt, listFields, withValueAt } from './fields.ts';
import { isRequiredField } from './new-row.ts';
import { fits } from './present.ts';
import type { Resource } from './resource.ts';

/** A row of these kinds is a part of the amount of the row that it refers to. */
const PARTIAL_NOUN = /refund|payment|credit|dispute|capture|reversal|chargeback/;
const ENDING = /^(completed|finished|done|closed|resolved|merged|delivered|paid)$/;
const UNFINISHED_STATUS =
  /^(draft|new|open|opened|pending|to_?do|queued|active|in_progress|running)$/;

/** No refund is above its charge, and both are in one currency. */
export function limitAmount(resource: Resource, row: Row, whole: Row | undefined): Row {
  const amount = findField(resource, 'amount');
  const limit = whole?.amount ?? whole?.total;
  if (!amount || !PARTIAL_NOUN.test(resource.noun) || typeof limit !== 'number') return row;
  const limited = withValueAt(row, amount.path, Math.min(Number(getAt(row, amount.path)), limit));
  return row.currency && whole?.currency ? { ...limited, currency: whole.currency } : limited;
}

/** An open task has no `completedAt`, and neither has one whose flag `completed` is off. */
export function withoutUnreachedTimes(resource: Resource, row: Row): Row {
  const read = (...names: string[]): unknown => {
    const field = findField(resource, ...names);
    return field && getAt(row, field.path);
  };
  const isUnfinished = UNFINISHED_STATUS.test(snakeCase(String(read('status', 'state'))));
  let result = row;
  for (const field of listFields(resource)) {
    const [, state] = /^(.+)_(?:at|on|date|time)$/.exec(snakeCase(field.name)) ?? [];
    if (state === undefined) continue;
    if (read(state, `is_${state}`) !== false && !(isUnfinished && ENDING.test(state))) continue;
    if (fits(field.outline, null)) result = withValueAt(result, field.path, null);
    else if (!isRequiredField(resource, field)) result = withValueAt(result, field.path, undefined);
  }
  return result;
}
