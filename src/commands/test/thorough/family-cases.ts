// The cases that concern an item together with its children and its siblings.
import type { Operation } from '../../../core/contract/model.ts';
import { type Answer, isOk } from '../answer.ts';
import { remove } from '../clean-up.ts';
import type { Client } from '../client.ts';
import type { OwnItem } from '../own-item.ts';
import type { Plan } from '../planner.ts';
import type { Reach } from '../reach.ts';
import { toViolations } from './verdicts.ts';

const MAX_CHILD_KINDS = 3;

/** Lists the operations that have made items under an item. */
function listChildCreations(client: Client, parent: OwnItem): Operation[] {
  const operations = client.sources.created.all
    .filter(({ creation }) => creation.parent === parent)
    .map(({ creation }) => creation.request.operation)
    .filter(({ method, path }) => method === 'POST' && !path.endsWith('}'));
  return [...new Set(operations)].slice(0, MAX_CHILD_KINDS);
}

/**
 * Takes a new parent through its life: its lists are empty, it gets children, it is deleted with
 * them, and then a request for one more child must not crash.
 */
export async function tryFamily(client: Client, reach: Reach, model: OwnItem): Promise<void> {
  const creations = listChildCreations(client, model);
  const parent = creations.length > 0 ? await reach.createTwin(model) : undefined;
  if (!parent) return;
  const planUnder = (operation: Operation | undefined): Plan | undefined => {
    const values = operation && parent.locate(operation);
    if (!operation || !values) return undefined;
    const target = { values, item: parent, creates: operation.method === 'POST' };
    const plan = client.planner.plan(operation, target, reach.attempts.get(operation)?.size);
    return plan.foreignInput === undefined && !client.findObstacle(plan) ? plan : undefined;
  };
  const send = async (plan: Plan | undefined, after?: Answer): Promise<Answer | undefined> =>
    plan && client.send({ kind: 'sequence', plan, after, mayBeRefused: true });

  const children: OwnItem[] = [];
  for (const operation of creations) {
    await send(planUnder(client.findCallable('GET', operation.path)));
    const child = (await send(planUnder(operation)))?.created;
    if (child) children.unshift(child);
  }
  const deletion = await send(client.planAt(parent, 'DELETE'));
  if (deletion && isOk(deletion)) {
    // A parent that is only marked as deleted may take the child, which then has to go too.
    const late = (await send(planUnder(creations[0]), deletion))?.created;
    if (late) children.unshift(late);
  }
  // Children may outlive their parent, or keep it from being deleted.
  for (const child of children) await remove(client, child);
  if (!parent.isGone) await remove(client, parent);
}

/** Checks that a DELETE has spared another item, which could be read before it. */
export async function checkSpared(client: Client, sibling: OwnItem, write: Answer): Promise<void> {
  const plan = client.planAt(sibling, 'GET');
  if (!plan) return;
  const { name, source } = write.operation;
  const claim = {
    rule: 'sideEffect',
    place: `another item after ${name}`,
    expected: `this ${sibling.noun} after ${name} has deleted another`,
    certainty: 'certain',
    source,
  } as const;
  await client.send({
    kind: 'sequence',
    plan: { ...plan, madeUp: ['item'] },
    after: write,
    judge: ({ status }) => (status === 404 ? toViolations(claim, '404') : []),
  });
}
