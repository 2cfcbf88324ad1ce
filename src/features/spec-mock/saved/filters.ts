import { didYouMean } from '../../../base/nearest.ts';
import { formatList } from '../../../base/wording.ts';
import type { SavedExample } from '../../../core/contract/saved/model.ts';
import type { Exchange } from '../../../core/exchange/exchange.ts';
import { Problem } from '../../../core/http/problem.ts';
import type { Candidate } from './candidates.ts';
import { hasSameBody, hasSameHeader } from './compare.ts';
import type { Controls } from './controls.ts';

interface Filter {
  keeps(example: SavedExample): boolean;
  /** Completes "No saved example …", given the examples that were left before this filter. */
  explain(examples: SavedExample[]): string;
}

const listAvailable = (values: string[]): string =>
  ` Available: ${formatList([...new Set(values)], 'and') || 'none'}.`;

function createFilters({ request }: Exchange, controls: Controls): Filter[] {
  const { code, id, name, matchesBody, matchedHeaders } = controls;
  const filters: Filter[] = [];
  if (code !== undefined) {
    filters.push({
      keeps: ({ status }) => status === code,
      explain: (examples) =>
        `has the status ${code}.${listAvailable(examples.map(({ status }) => String(status)))}`,
    });
  }
  if (id !== undefined) {
    filters.push({
      // Postman shows the id with that of its owner in front.
      keeps: (example) => example.id !== undefined && `-${id}`.endsWith(`-${example.id}`),
      explain: () => `has the id ${id}. Not every export has ids, so try x-mock-response-name.`,
    });
  } else if (name !== undefined) {
    filters.push({
      keeps: (example) => example.name?.trim() === name,
      explain(examples) {
        const names = examples.flatMap((example) => example.name ?? []);
        const help = didYouMean(name, names) || listAvailable(names.map((other) => `"${other}"`));
        return `is named "${name}".${help}`;
      },
    });
  }
  for (const header of matchedHeaders) {
    filters.push({
      keeps: (example) => hasSameHeader(example.request, request, header),
      explain: () => `has a request with this value of the header ${header}.`,
    });
  }
  if (matchesBody) {
    filters.push({
      keeps: (example) => hasSameBody(example.request, request),
      explain: () => 'has a request with this body.',
    });
  }
  return filters;
}

/** Throws a Problem that names the first control that no example meets. */
export function applyControls(
  candidates: Candidate[],
  exchange: Exchange,
  controls: Controls,
): Candidate[] {
  let left = candidates;
  for (const { keeps, explain } of createFilters(exchange, controls)) {
    const kept = left.filter(({ example }) => keeps(example));
    if (kept.length === 0) {
      const reason = explain(left.map(({ example }) => example));
      throw new Problem(
        'NOT_FOUND',
        `No saved example for ${exchange.route?.operation.name} ${reason}`,
      );
    }
    left = kept;
  }
  return left;
}
