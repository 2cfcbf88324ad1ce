import { canonicalJson, mapLeaves } from '../../base/json.ts';
import { memoize } from '../../base/memo.ts';
import type { Example, Operation } from '../contract/model.ts';
import { bodyKind } from '../http/media-type.ts';
import type { RequestInput } from '../validation/request.ts';
import { listOutcomes, type Outcome } from './choose.ts';

export type NamedOutcome = Outcome & { name: string };

/** For each name that examples of both the request and a response have, that response. */
export const pairedOutcomes = memoize((operation: Operation): Map<string, NamedOutcome> => {
  const { parameters, body } = operation.details();
  const asked = new Set(
    [...parameters, ...(body?.content ?? [])].flatMap(({ examples }) =>
      examples.map(({ name }) => name),
    ),
  );
  const pairs = new Map<string, NamedOutcome>();
  for (const outcome of listOutcomes(operation)) {
    for (const { name } of outcome.response.content.flatMap(({ examples }) => examples)) {
      if (name !== undefined && asked.has(name) && !pairs.has(name))
        pairs.set(name, { ...outcome, name });
    }
  }
  return pairs;
});

/** In a URL or a form, 7 and "7" are the same. */
const looseText = (value: unknown): string => canonicalJson(mapLeaves(value, String));
const EXAMPLE_TEXTS = {
  exact: memoize(({ value }: Example) => canonicalJson(value)),
  loose: memoize(({ value }: Example) => looseText(value)),
};

/** The response whose example has the name that most parts of the request match, and none contradicts. */
export function pickByRequest(operation: Operation, input: RequestInput): NamedOutcome | undefined {
  const pairs = pairedOutcomes(operation);
  if (pairs.size === 0) return undefined;
  const votes = new Map<string, number>();
  const vote = (examples: Example[], sent: unknown, isExact: boolean): void => {
    const candidates = examples.filter(({ name }) => name !== undefined && pairs.has(name));
    const text = candidates.length > 0 && (isExact ? canonicalJson(sent) : looseText(sent));
    for (const example of candidates) {
      const name = example.name as string;
      const matches = EXAMPLE_TEXTS[isExact ? 'exact' : 'loose'](example) === text;
      votes.set(name, (votes.get(name) ?? 0) + (matches ? 1 : -Infinity));
    }
  };
  for (const [{ examples }, value] of input.parameters) vote(examples, value, false);
  if (input.media && input.body !== undefined)
    vote(input.media.examples, input.body, bodyKind(input.media.type) === 'json');
  const ranked = [...pairs.values()].filter(({ name }) => (votes.get(name) ?? 0) > 0);
  return ranked.sort((a, b) => (votes.get(b.name) ?? 0) - (votes.get(a.name) ?? 0))[0];
}
