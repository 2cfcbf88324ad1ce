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

interface CallSearch<Operation> {
  operation: string;
  calls: Call<Operation>[];
  /** One line for each of the requests that came nearest to matching. */
  nearest: string[];
}

const MAX_LISTED_CALLS = 10;

const toBase64 = (bytes: Uint8Array): string =>
  btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));

function describeTimes(times: number | undefined): string {
  if (times === undefined) return 'a call';
  return times === 1 ? '1 call' : `${times} calls`;
}

function describeMismatch<Operation>(
  { operation, calls, nearest }: CallSearch<Operation>,
  times: number | undefined,
  narrowing: Narrowing<Operation>,
): string {
  const filter = Object.keys(narrowing).length > 0 ? ` with ${JSON.stringify(narrowing)}` : '';
  const expected = `${describeTimes(times)} to ${operation}${filter}`;
  const lines = [`Expected ${expected}, found ${calls.length}.`];
  if (times !== undefined && calls.length > times) {
    const listed = calls.slice(0, MAX_LISTED_CALLS);
    lines.push('They were:', ...listed.map(({ method, url }) => `  ${method} ${url}`));
  } else if (nearest.length > 0) {
    lines.push('The nearest others were:', ...nearest.map((line) => `  ${line}`));
  }
  return lines.join('\n');
}

export function createOperationControl<Operation>(
  send: Transport,
  operation: string,
): OperationControl<Operation> {
  const findCalls = (narrowing: Narrowing<Operation>) =>
    send<CallSearch<Operation>>('POST', '/operations/calls', { ...narrowing, operation });
  return {
    async reply(status: number, body?: unknown, options?: object) {
      const reply = body instanceof Uint8Array ? { base64Reply: toBase64(body) } : { reply: body };
      await send('POST', '/operations/reply', { ...options, operation, status, ...reply });
    },
    generate: (status, partial, options) =>
      send('POST', '/operations/generate', { ...options, operation, status, partial }),
    async calls(narrowing = {}) {
      const { calls } = await findCalls(narrowing);
      return calls;
    },
    async verify(expected = {}) {
      if (typeof expected !== 'object') {
        throw new TypeError('verify takes an object, as in verify({ times: 2 }).');
      }
      const { times, ...narrowing } = expected;
      const search = await findCalls(narrowing);
      const count = search.calls.length;
      const isMet = times === undefined ? count > 0 : count === times;
      if (isMet) return;
      throw new ApimockError('VERIFICATION_FAILED', describeMismatch(search, times, narrowing));
    },
  };
}
