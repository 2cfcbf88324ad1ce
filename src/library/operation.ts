import type {
  DeepPartial,
  ParametersOf,
  RequestBodyOf,
  ResponseBodyOf,
  StatusOf,
} from './contract-types.ts';
import { ApimockError, type Transport } from './transport.ts';

/** Narrows an operation to some of its requests. The body needs only the fields that matter. */
export interface Narrowing<Operation> {
  params?: ParametersOf<Operation>;
  body?: DeepPartial<RequestBodyOf<Operation>>;
}

export interface ReplyOptions<Operation> extends Narrowing<Operation> {
  /** How many requests get this reply. Without it, all do. */
  times?: number;
  /** In milliseconds. */
  delay?: number;
  headers?: Record<string, string>;
  fault?: 'reset' | 'empty' | 'malformed-chunk' | 'garbage';
}

export interface Call<Operation> {
  method: string;
  /** Path and query. */
  url: string;
  params: ParametersOf<Operation>;
  headers: Record<string, string>;
  body: RequestBodyOf<Operation>;
  /** Missing if the connection was broken on purpose. */
  status?: number;
}

export interface OperationControl<Operation> {
  /** Answers with this status and body. Rejects if they break the contract. With no body, one is generated. */
  reply<Status extends StatusOf<Operation>>(
    status: Status,
    body?: ResponseBodyOf<Operation, Status> | Uint8Array,
    options?: ReplyOptions<Operation> & { deliberate?: false },
  ): Promise<void>;
  reply(
    status: number,
    body: unknown,
    options: ReplyOptions<Operation> & { deliberate: true },
  ): Promise<void>;
  /** A valid body that has what `partial` has, and believable data for the rest. */
  generate<Status extends StatusOf<Operation>>(
    status: Status,
    partial?: DeepPartial<ResponseBodyOf<Operation, Status>>,
    options?: { seed?: string | number },
  ): Promise<ResponseBodyOf<Operation, Status>>;
  /** Oldest first. */
  calls(narrowing?: Narrowing<Operation>): Promise<Call<Operation>[]>;
  /** Rejects unless there were exactly `times` such calls, or without it at least one. */
  verify(expected?: Narrowing<Operation> & { times?: number }): Promise<void>;
}

interface Found<Operation> {
  operation: string;
  calls: Call<Operation>[];
  /** Lines about the requests that came nearest to matching. */
  nearest: string[];
}

const count = (times: number): string => `${times} ${times === 1 ? 'call' : 'calls'}`;

const base64Of = (bytes: Uint8Array): string =>
  btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));

export function operationControl<Operation>(
  send: Transport,
  operation: string,
): OperationControl<Operation> {
  const find = (narrowing: Narrowing<Operation>) =>
    send<Found<Operation>>('POST', '/operations/calls', { ...narrowing, operation });
  return {
    reply: async (status: number, reply?: unknown, options?: object) =>
      void (await send('POST', '/operations/reply', {
        ...options,
        operation,
        status,
        ...(reply instanceof Uint8Array ? { base64Reply: base64Of(reply) } : { reply }),
      })),
    generate: (status, partial, options) =>
      send('POST', '/operations/generate', { ...options, operation, status, partial }),
    calls: async (narrowing = {}) => (await find(narrowing)).calls,
    async verify(expected = {}) {
      if (typeof expected !== 'object')
        throw new TypeError('verify takes an object, as in verify({ times: 2 }).');
      const { times, ...narrowing } = expected;
      const { operation: name, calls, nearest } = await find(narrowing);
      if (times === undefined ? calls.length > 0 : calls.length === times) return;
      const narrowed =
        Object.keys(narrowing).length > 0 ? ` with ${JSON.stringify(narrowing)}` : '';
      const isTooMany = times !== undefined && calls.length > times;
      const shown = isTooMany
        ? calls.slice(0, 10).map(({ method, url }) => `${method} ${url}`)
        : nearest;
      const heading =
        shown.length === 0 ? [] : [isTooMany ? 'They were:' : 'The nearest others were:'];
      const lines = [
        `Expected ${times === undefined ? 'a call' : count(times)} to ${name}${narrowed}, found ${calls.length}.`,
        ...heading,
        ...shown.map((line) => `  ${line}`),
      ];
      throw new ApimockError('VERIFICATION_FAILED', lines.join('\n'));
    },
  };
}
