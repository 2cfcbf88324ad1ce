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

/** A documented response, and the status under which it is sent. */
export interface Outcome {
  status: number;
  response: ResponseSpec;
}

const statusOf = ({ status }: ResponseSpec): number =>
  status === 'default' ? 200 : Number(status.replace('XX', '00'));

/** The responses of an operation with the one that Prism would choose first: the lowest 2xx, else the default. */
export const listOutcomes = memoize((operation: Operation): Outcome[] => {
  const rank = ({ status }: ResponseSpec): number =>
    status[0] === '2' ? Number(status.replace('XX', '99')) : status === 'default' ? 300 : 400;
  const responses = operation.details().responses.filter(({ status }) => status[0] !== '1');
  return responses
    .sort((a, b) => rank(a) - rank(b))
    .map((response) => ({ status: statusOf(response), response }));
});

export function findOutcomeWithExample(
  operation: Operation,
  example: string | undefined,
): Outcome | undefined {
  return listOutcomes(operation).find(({ response }) =>
    response.content.some(({ examples }) => examples.some(({ name }) => name === example)),
  );
}

/** The response that documents an error. Where `default` is all there is, it describes success and so is none. */
export function errorOutcome(operation: Operation, status: number): Outcome | undefined {
  const { responses } = operation.details();
  const response = findResponse(responses, status);
  const isSuccess =
    response?.status === 'default' &&
    status >= 400 &&
    !responses.some((other) => /^[23]/.test(other.status));
  return response && !isSuccess ? { status, response } : undefined;
}

export function chooseOutcome(operation: Operation, code: number | undefined): Outcome {
  const { responses } = operation.details();
  if (code === undefined) {
    const [usual] = listOutcomes(operation);
    if (usual) return usual;
    throw new Problem('NO_RESPONSE_DEFINED', `Add a response to ${operation.name} in the spec.`);
  }
  const response = findResponse(responses, code);
  if (response) return { status: code, response };
  const documented =
    formatList(
      responses.map(({ status }) => status),
      'and',
    ) || 'none';
  throw new Problem(
    'NOT_FOUND',
    `${operation.name} has no ${code} response. It has ${documented}.`,
  );
}

/** Undefined if the response has no body. `exampleName` breaks a tie that the Accept header leaves. */
export function chooseMedia(
  { status, response }: Outcome,
  accept: string | undefined,
  exampleName?: string,
): Media | undefined {
  const { content } = response;
  if (content.length === 0 || statusForbidsBody(status)) return undefined;
  const showing =
    exampleName === undefined
      ? content
      : content.filter(({ examples }) => examples.some(({ name }) => name === exampleName));
  const offers = showing.length > 0 ? showing : content;
  if (!accept) return offers.find(({ type }) => type === 'application/json') ?? offers[0];
  const media = negotiate(offers, accept) ?? negotiate(content, accept);
  if (media) return media;
  throw new Problem(
    'NOT_ACCEPTABLE',
    `The ${status} response comes as ${formatList(content.map(({ type }) => type))}, and the request accepts ${accept}.`,
  );
}

export function namedExample({ status }: Outcome, media: Media, name: string): Example {
  const example = media.examples.find((candidate) => candidate.name === name);
  if (example) return example;
  const names = media.examples.flatMap((candidate) => candidate.name ?? []);
  const help =
    didYouMean(name, names) || ` It has ${formatList(names, 'and') || 'none with a name'}.`;
  throw new Problem(
    'NOT_FOUND',
    `The ${status} response has no example "${name}" for ${media.type}.${help}`,
  );
}

/** The Content-Type for a body. Where the spec gives a range such as `image/*`, the request or the value decides. */
export function concreteType({ type }: Media, accept: string | undefined, value: unknown): string {
  if (!type.includes('*')) return type;
  const wanted = parseAccept(accept ?? '').find(
    ({ essence, quality }) =>
      /^[\w.+-]+\/[\w.+-]+$/.test(essence) && quality > 0 && negotiate([{ type }], essence),
  );
  const isStructured = typeof value !== 'string' && value !== undefined;
  // A browser asks for HTML first, which no object can be.
  if (wanted && !(typeof value === 'object' && bodyKind(wanted.essence) === 'text'))
    return wanted.essence;
  if (type.startsWith('image/')) return 'image/png';
  if (type.startsWith('text/')) return 'text/plain';
  if (isStructured || bodyKind(type) === 'json') return 'application/json';
  return type.startsWith('*') ? 'text/plain' : type.replace(/\*.*/, 'octet-stream');
}
