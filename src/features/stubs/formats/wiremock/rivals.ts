import { asObject, canonicalJson } from '../../../../base/json.ts';
import { DEFAULT_PRIORITY } from '../../definition.ts';
import type { StubRow } from '../../tables.ts';

/** Two stubs with the same key can answer the same requests, and neither outranks the other. */
function getRivalKey({ mapping }: StubRow): string {
  const { request, priority, scenarioName, requiredScenarioState } = mapping;
  return canonicalJson({
    request: { method: 'ANY', ...asObject(request) },
    priority: priority ?? DEFAULT_PRIORITY,
    state: requiredScenarioState ? [scenarioName ?? '', requiredScenarioState] : [],
  });
}

/**
 * Finds the stubs that a later file hides. WireMock reads files in the order of the file system,
 * and apimock by name, so the two may pick different ones.
 */
export function findRivals(rows: readonly StubRow[]): { winner: StubRow; loser: StubRow }[] {
  const winners = new Map<string, StubRow>();
  const rivals: { winner: StubRow; loser: StubRow }[] = [];
  for (const row of rows.toReversed()) {
    // A stub with `times` makes way for the next one, so it hides none.
    if (row.format !== undefined || row.mapping.times !== undefined) continue;
    const key = getRivalKey(row);
    const winner = winners.get(key);
    if (!winner) winners.set(key, row);
    else if (winner.place?.file !== row.place?.file) rivals.push({ winner, loser: row });
  }
  return rivals.reverse();
}
