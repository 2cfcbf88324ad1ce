import { memoize } from '../../base/memo.ts';
import type { ResponseDefinition, StubDefinition } from './definition.ts';
import type { StubFormat } from './formats/format.ts';
import { getFormat } from './formats/formats.ts';
import type { Check } from './matching/request-pattern.ts';
import type { RequestView } from './matching/request-view.ts';
import type { StubRow } from './tables.ts';

/** A definition, together with the row and the format that it came from. */
export interface Stub extends StubDefinition {
  id: string;
  row: StubRow;
  format: StubFormat;
  responses: StubResponse[];
}

export interface StubResponse extends ResponseDefinition {
  stub: Stub;
}

/** Compiles a row once. Throws a MappingError if it cannot be used. */
export const compileStub = memoize((row: StubRow): Stub => {
  const format = getFormat(row.format);
  const definition = format.compile(row);
  const stub: Stub = { ...definition, id: row.mapping.id, row, format, responses: [] };
  stub.responses = definition.responses.map((response) => ({ ...response, stub }));
  return stub;
});

export function findFailedCheck(checks: readonly Check[], view: RequestView): Check | undefined {
  for (const check of checks) {
    if (!check.passes(view)) return check;
  }
  return undefined;
}

/** Returns the first response whose condition holds. */
export function chooseResponse({ responses }: Stub, view: RequestView): StubResponse | undefined {
  for (const response of responses) {
    if (!response.condition || !findFailedCheck(response.condition, view)) return response;
  }
  return undefined;
}
