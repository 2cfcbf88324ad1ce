// The cases that only a PATCH has, because its plain request may change nothing.
import type { Plan } from '../planner.ts';
import { listInvalidEdges } from './edge-values.ts';
import { type Place, withValue } from './places.ts';
import type { Subject } from './subject.ts';

type Accepted = ReadonlyMap<Place, unknown>;

/** Plans an update of one text that the backend is known to take. */
function planTextChange(
  subject: Subject,
  accepted: Accepted,
): { plan: Plan; place: Place } | undefined {
  const plan = subject.plan();
  const [place, value] =
    [...accepted].find(
      ([{ parameter, outline }]) =>
        !parameter && outline.types.has('string') && !outline.find('enum'),
    ) ?? [];
  if (!plan || !place || subject.operation.method !== 'PATCH') return undefined;
  return { plan: withValue(plan, place, value), place };
}

/**
 * Changes one text of an item whose other fields are all set, so that losing one of them would
 * show.
 */
export async function tryPartialUpdate(subject: Subject, accepted: Accepted): Promise<void> {
  const change = planTextChange(subject, accepted);
  if (change) await subject.send({ kind: 'valid', plan: change.plan, changed: change.place.path });
}

/** Sends a valid change in requests that must be refused whole, so that storing it would show. */
export async function tryRefusedUpdates(subject: Subject, accepted: Accepted): Promise<void> {
  const { plan, place } = planTextChange(subject, accepted) ?? {};
  if (!plan) return;
  if (subject.operation.details().security.length > 0)
    await subject.send({ kind: 'credentials', plan, credentials: 'wrong', mayBeRefused: true });
  const other = [...accepted.keys()].find((one) => one !== place && !one.parameter);
  const [wrongType] = other ? listInvalidEdges(other, subject.random) : [];
  if (other && wrongType)
    await subject.send({ kind: 'invalid', plan: withValue(plan, other, wrongType.value) });
}
