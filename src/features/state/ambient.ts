// Some parents exist because a client names them, as it does its own account.
import type { RowFilter } from './page.ts';
import { hasAction, type Locator, type Resource } from './resource.ts';
import type { World } from './world.ts';

/** A client has these in its configuration, and so names one that the mock has never listed. */
const AMBIENT_NOUN =
  /^(account|org|organi[sz]ation|workspace|tenant|subscription|namespace|repo|repository|enterprise|company|realm)$/;

export const isAmbientNoun = (noun: string): boolean => AMBIENT_NOUN.test(noun);

/** Whether a parent exists as soon as a client names it. */
export function isAdoptable({ resource }: Locator): boolean {
  return (
    isAmbientNoun(resource.noun) || !(hasAction(resource, 'list') || hasAction(resource, 'create'))
  );
}

/**
 * Lets the initial rows pass a filter that none of them matches. A client names its own account or
 * API version, which generated rows cannot know, and still expects to see some.
 */
export function sparingInitialRows(
  matches: RowFilter,
  world: World,
  resource: Resource,
): RowFilter {
  const rows = world.getRows(resource);
  if (!world.model.isGenerated(resource) || [...rows.initial.values()].some(matches))
    return matches;
  return (row) => matches(row) || rows.initial.has(String(row[resource.idKey ?? '']));
}
