import { canonicalJson, mapLeaves } from '../../base/json.ts';
import { memoize } from '../../base/memo.ts';
import type { Example, Operation } from '../contract/model.ts';
import { bodyKind } from '../http/media-type.ts';
import type { RequestInput } from '../validation/request.ts';
import { listOutcomes, type Outcome } from './choose.ts';

export type NamedOutcome = Outcome & { name: string };

/** Maps each name that a request example shares with a response example to that response. */
export const getPairedOutcomes = memoize((operation: Operation): Map<string, NamedOutcome> => {
  const { parameters, body } = operation.details();
  const requestParts = [...parameters, ...(body?.content ?? [])];
  const requestExamples = requestParts.flatMap(({ examples }) => examples);
  const requestNames = new Set(requestExamples.map(({ name }) => name));
  const pairs = new Map<string, NamedOutcome>();
  for (const outcome of listOutcomes(operation)) {
    for (const { name } of outcome.response.content.flatMap(({ examples }) => examples)) {
      if (name === undefined || !requestNames.has(name) || pairs.has(name)) continue;
      pairs.set(name, { ...outcome, name });
    }
  }
  return pairs;
});

/** In a URL or a form, 7 and "7" are the same. */
const toLooseText = (value: unknown): string => canonicalJson(mapLeaves(value, String));
const getExactText = memoize(({ value }: Example) => canonicalJson(value));
const getLooseText = memoize(({ value }: Example) => toLooseText(value));

/**
 * Finds the response whose example is paired with the request examples that this request matches.
 * The name that the most parts of the request match wins, and a single mismatch rules a name out.
 */
export function findOutcomeByRequest(
  operation: Operation,
  input: RequestInput,
): NamedOutcome | undefined {
  const pairs = getPairedOutcomes(operation);
  if (pairs.size === 0) return undefined;

  const scores = new Map<string, number>();
  const getScore = (name: string): number => scores.get(name) ?? 0;
  const compare = (examples: Example[], sent: unknown, isExact: boolean): void => {
    let sentText: string | undefined;
    for (const example of examples) {
      const { name } = example;
      if (name === undefined || !pairs.has(name)) continue;
      sentText ??= isExact ? canonicalJson(sent) : toLooseText(sent);
      const exampleText = isExact ? getExactText(example) : getLooseText(example);
      scores.set(name, exampleText === sentText ? getScore(name) + 1 : -Infinity);
    }
  };
  for (const [{ examples }, value] of input.parameters) compare(examples, value, false);
  if (input.media && input.body !== undefined) {
    compare(input.media.examples, input.body, bodyKind(input.media.type) === 'json');
  }
  const matches = [...pairs.values()].filter(({ name }) => getScore(name) > 0);
  return matches.sort((a, b) => getScore(b.name) - getScore(a.name))[0];
}
