// Reads other items than the plain request did, because drift may hide in some of them.

import { asObject } from '../../../base/json.ts';
import { sampleParameter } from '../../../core/replies/sample-request.ts';
import { getOutline } from '../../../core/schema/outline.ts';
import { findScalar } from '../answer-items.ts';
import { endsWithParameter, getNoun, listPathParameters } from '../path-templates.ts';
import type { Plan } from '../planner.ts';
import { fitsRequest } from '../typed-values.ts';
import { unusedValues } from '../unused-keys.ts';
import { judgeList } from './list-checks.ts';
import { withValue } from './places.ts';
import type { Subject } from './subject.ts';

const MAX_OTHER_ITEMS = 6;

/** Lists what sets an item apart: its flags, its empty fields, and its states. */
function listTraits(item: unknown): string[] {
  return Object.entries(asObject(item)).flatMap(([name, value]) => {
    const isState =
      typeof value === 'string' && /(status|state|type|kind|role|priority)$/i.test(name);
    return isState || typeof value === 'boolean' || value === null ? `${name}=${value}` : `${name}`;
  });
}

/** Chooses few items that together have all the traits of a list. */
function chooseVaried(items: readonly unknown[]): unknown[] {
  const seen = new Set<string>();
  const isNovel = (item: unknown): boolean => {
    const sizeBefore = seen.size;
    for (const trait of listTraits(item)) seen.add(trait);
    return seen.size > sizeBefore;
  };
  return items.filter(isNovel).slice(0, MAX_OTHER_ITEMS);
}

function send(subject: Subject, plan: Plan, constraint: string): Promise<unknown> {
  const guessed = { ...plan, madeUp: ['item'] };
  return subject.send({
    kind: 'valid',
    plan: guessed,
    constraint,
    judge: (answer) => judgeList(plan, answer),
  });
}

/** `listed` has the items of the collection's list, with the request that gave them. */
export async function tryOtherItems(
  subject: Subject,
  listed: { plan: Plan; items: unknown[] } | undefined,
): Promise<void> {
  const { client, operation, random } = subject;
  const plan = subject.plan();
  const parameters = listPathParameters(operation).sort(
    (a, b) => operation.path.indexOf(`{${a.name}`) - operation.path.indexOf(`{${b.name}`),
  );
  const last = parameters.at(-1);
  if (!plan || !last) return;
  const outline = getOutline(last.schema);
  const unknown = unusedValues(sampleParameter(operation, last, undefined), random).find((value) =>
    fitsRequest(outline, value),
  );
  if (unknown !== undefined)
    await send(subject, withValue(plan, { parameter: last, path: [] }, unknown), 'unknownItem');
  if (!endsWithParameter(operation)) return;

  // The field of the first answer that has the value of the path is the key.
  const key = Object.entries(asObject(subject.first.body)).find(
    ([, value]) => String(value) === String(plan.parameters.get(last)),
  )?.[0];
  for (const item of listed && key !== undefined ? chooseVaried(listed.items) : []) {
    const id = asObject(item)[key as string] ?? findScalar(item, `${getNoun(operation)}id`);
    const values = new Map([...(listed?.plan.target.values ?? []), [last.name, String(id)]]);
    const other = client.planner.plan(operation, { values, creates: false });
    if (id !== undefined && other.madeUp.length === 0) await send(subject, other, 'otherItem');
  }
  // An item must not be found under a parent that is not its own.
  const parent = parameters.at(-2);
  const parents = parent ? client.planner.guesses.list(operation, new Map(), [parent]) : [];
  const stranger = [...parents]
    .map((values) => values.get(parent?.name ?? ''))
    .find((value) => value !== undefined && value !== plan.target.values.get(parent?.name ?? ''));
  if (!parent || stranger === undefined) return;
  const values = new Map([...plan.target.values, [parent.name, stranger]]);
  await send(subject, client.planner.plan(operation, { values, creates: false }), 'otherParent');
}
