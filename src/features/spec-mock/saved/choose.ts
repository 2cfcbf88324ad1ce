import type { SavedCalls } from '../../../core/contract/saved/model.ts';
import type { Exchange } from '../../../core/exchange/exchange.ts';
import type { Preferences } from '../../../core/replies/preferences.ts';
import { chooseByAccept } from './accept.ts';
import { type Candidate, isOwnRequest, listCandidates, listTied } from './candidates.ts';
import type { Controls } from './controls.ts';
import { applyControls } from './filters.ts';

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
