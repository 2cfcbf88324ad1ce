import { didYouMean } from '../../../base/nearest.ts';
import { formatList } from '../../../base/wording.ts';
import type { SavedCalls, SavedExample } from '../../../core/contract/saved/model.ts';
import type { Exchange } from '../../../core/exchange/exchange.ts';
import { negotiate, negotiateBySyntax } from '../../../core/http/accept.ts';
import { mediaEssence } from '../../../core/http/media-type.ts';
import { getHeader, statusForbidsBody } from '../../../core/http/message.ts';
import { Problem } from '../../../core/http/problem.ts';
import type { Preferences } from '../../../core/replies/preferences.ts';
import { type Candidate, isOwnRequest, listCandidates, listTied } from './candidates.ts';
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
function applyControls(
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

/** Lets Accept decide among equal examples. Returns undefined if it rules them all out. */
export function findAcceptable(tied: Candidate[], { request }: Exchange): Candidate | undefined {
  const accept = getHeader(request.headers, 'accept');
  if (!accept || accept === '*/*') return tied[0];
  const isEmpty = ({ example }: Candidate): boolean =>
    example.body.length === 0 || statusForbidsBody(example.status);
  if (tied[0] && isEmpty(tied[0])) return tied[0];
  const offers = tied.map((candidate) => ({
    candidate,
    type: mediaEssence(candidate.example.contentType ?? ''),
  }));
  // A range such as `application/*` gets JSON, as it does with a spec.
  offers.sort(
    (a, b) => Number(b.type === 'application/json') - Number(a.type === 'application/json'),
  );
  const offer = negotiate(offers, accept) ?? negotiateBySyntax(offers, accept);
  return offer?.candidate ?? tied.find(isEmpty);
}

function chooseByAccept(
  tied: Candidate[],
  exchange: Exchange,
  calls: SavedCalls,
): Candidate | undefined {
  const acceptable = findAcceptable(tied, exchange);
  if (acceptable) return acceptable;
  const requests = [
    ...calls.requests,
    ...[...calls.examples, ...tied.map((c) => c.example)].map((e) => e.request),
  ];
  if (requests.some((saved) => hasSameHeader(saved, exchange.request, 'accept'))) return tied[0];
  // The spec may offer the type that the collection lacks.
  if (calls.hasSpec) return undefined;
  const types = new Set(tied.map(({ example }) => mediaEssence(example.contentType ?? '')));
  const accept = getHeader(exchange.request.headers, 'accept');
  throw new Problem(
    'NOT_ACCEPTABLE',
    `The ${tied[0]?.example.status} response is available as ${formatList([...types])}, ` +
      `but the request accepts ${accept}.`,
  );
}

export const asksForExample = (controls: Controls): boolean =>
  (controls.code ?? controls.id ?? controls.name) !== undefined ||
  controls.matchesBody ||
  controls.matchedHeaders.length > 0;

/** With a spec to fall back on, a saved error answers only the request that it was saved for. */
function suitsSpecMock(candidate: Candidate, exchange: Exchange): boolean {
  const { example, path } = candidate;
  if (example.status < 400) return path !== undefined;
  // A request that has come this far has the credentials that the spec asks for.
  return example.status !== 401 && isOwnRequest(candidate, exchange);
}

/** Chooses the example for a request. Returns undefined if the operation's model is to answer. */
export function chooseExample(
  exchange: Exchange,
  calls: SavedCalls,
  controls: Controls,
  { code, example: name }: Preferences,
): Candidate | undefined {
  const isNamed = (controls.id ?? controls.name) !== undefined;
  let candidates = applyControls(listCandidates(exchange, calls, isNamed), exchange, controls);
  if (code !== undefined) candidates = candidates.filter(({ example }) => example.status === code);
  if (name !== undefined) candidates = candidates.filter(({ example }) => example.name === name);
  const isChosen = asksForExample(controls) || (code ?? name) !== undefined;
  if (calls.hasSpec && !isChosen) {
    candidates = candidates.filter((candidate) => suitsSpecMock(candidate, exchange));
  }
  const [best] = candidates;
  return best && chooseByAccept(listTied(candidates, best), exchange, calls);
}
