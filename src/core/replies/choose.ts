import { memoize } from '../../base/memo.ts';
import { didYouMean } from '../../base/nearest.ts';
import { formatList } from '../../base/wording.ts';
import {
  type Example,
  findResponse,
  type Media,
  type Operation,
  type ResponseSpec,
} from '../contract/model.ts';
import { Problem } from '../http/problem.ts';

/** A documented response, and the status with which it is sent. */
export interface Outcome {
  status: number;
  response: ResponseSpec;
}

const toStatusCode = ({ status }: ResponseSpec): number =>
  status === 'default' ? 200 : Number(status.replace('XX', '00'));

/** This is Prism's order: the lowest 2xx comes first, then `2XX`, then `default`, then the rest. */
function rankResponse({ status }: ResponseSpec): number {
  if (status[0] === '2') return Number(status.replace('XX', '99'));
  return status === 'default' ? 300 : 400;
}

/** Lists the final responses of an operation. The first is the one that is sent by default. */
export const listOutcomes = memoize((operation: Operation): Outcome[] => {
  const responses = operation.details().responses.filter(({ status }) => status[0] !== '1');
  return responses
    .sort((a, b) => rankResponse(a) - rankResponse(b))
    .map((response) => ({ status: toStatusCode(response), response }));
});

export const hasExample = ({ examples }: Media, name: string | undefined): boolean =>
  examples.some((example) => example.name === name);

export function findOutcomeWithExample(
  operation: Operation,
  exampleName: string | undefined,
): Outcome | undefined {
  return listOutcomes(operation).find(({ response }) =>
    response.content.some((media) => hasExample(media, exampleName)),
  );
}

/** Finds the response that documents an error status. */
export function findErrorOutcome(operation: Operation, status: number): Outcome | undefined {
  const { responses } = operation.details();
  const response = findResponse(responses, status);
  // If the operation documents no success, `default` describes success and cannot be an error.
  const describesSuccess =
    response?.status === 'default' &&
    status >= 400 &&
    !responses.some((other) => /^[23]/.test(other.status));
  return response && !describesSuccess ? { status, response } : undefined;
}

/** Chooses the response for a preferred status, or the usual one. Throws if there is none. */
export function chooseOutcome(operation: Operation, code: number | undefined): Outcome {
  if (code === undefined) {
    const [usual] = listOutcomes(operation);
    if (usual) return usual;
    throw new Problem('NO_RESPONSE_DEFINED', `Add a response to ${operation.name} in the spec.`);
  }
  const { responses } = operation.details();
  const response = findResponse(responses, code);
  if (response) return { status: code, response };
  const statuses = responses.map(({ status }) => status);
  const available = formatList(statuses, 'and') || 'none';
  throw new Problem(
    'NOT_FOUND',
    `${operation.name} has no ${code} response. Available: ${available}.`,
  );
}

/** Throws a Problem if there is no example with this name. */
export function getNamedExample({ status }: Outcome, media: Media, name: string): Example {
  const example = media.examples.find((candidate) => candidate.name === name);
  if (example) return example;
  const names = media.examples.flatMap((candidate) => candidate.name ?? []);
  const quotedNames = names.map((other) => `"${other}"`);
  const help =
    didYouMean(name, names) || ` Available: ${formatList(quotedNames, 'and') || 'none'}.`;
  throw new Problem(
    'NOT_FOUND',
    `No example named "${name}" in the ${status} response for ${media.type}.${help}`,
  );
}
