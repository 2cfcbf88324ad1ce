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
import { bodyKind, negotiate, parseAccept } from '../http/media-type.ts';
import { statusForbidsBody } from '../http/message.ts';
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

const hasExample = ({ examples }: Media, name: string | undefined): boolean =>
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

/**
 * Negotiates the media type, or returns undefined if the response has no body.
 * Among the types that the request accepts, one that has the named example wins.
 */
export function chooseMedia(
  { status, response }: Outcome,
  accept: string | undefined,
  exampleName?: string,
): Media | undefined {
  const { content } = response;
  if (content.length === 0 || statusForbidsBody(status)) return undefined;
  const preferred =
    exampleName === undefined ? content : content.filter((media) => hasExample(media, exampleName));
  const offers = preferred.length > 0 ? preferred : content;
  if (!accept) return offers.find(({ type }) => type === 'application/json') ?? offers[0];
  const media = negotiate(offers, accept) ?? negotiate(content, accept);
  if (media) return media;
  const available = formatList(content.map(({ type }) => type));
  throw new Problem(
    'NOT_ACCEPTABLE',
    `The ${status} response is available as ${available}, but the request accepts ${accept}.`,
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

/**
 * Chooses the Content-Type for a body.
 * Where the spec gives a range such as `image/*`, the request or else the value decides.
 */
export function chooseContentType(
  { type }: Media,
  accept: string | undefined,
  value: unknown,
): string {
  if (!type.includes('*')) return type;
  const wanted = parseAccept(accept ?? '').find(
    ({ essence, quality }) =>
      /^[\w.+-]+\/[\w.+-]+$/.test(essence) && quality > 0 && negotiate([{ type }], essence),
  );
  if (wanted) {
    // A browser asks for HTML first, but an object cannot be sent as text.
    const isObjectAsText = typeof value === 'object' && bodyKind(wanted.essence) === 'text';
    if (!isObjectAsText) return wanted.essence;
  }
  if (type.startsWith('image/')) return 'image/png';
  if (type.startsWith('text/')) return 'text/plain';
  const isStructured = typeof value !== 'string' && value !== undefined;
  if (isStructured || bodyKind(type) === 'json') return 'application/json';
  return type.startsWith('*') ? 'text/plain' : type.replace(/\*.*/, 'octet-stream');
}
