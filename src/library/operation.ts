import type {
  DeepPartial,
  ParametersOf,
  RequestBodyOf,
  ResponseBodyOf,
  StatusOf,
} from './contract-types.ts';
import { ApimockError, type Transport } from './transport.ts';

/** Selects some of an operation's requests by their parameters or body. */
export interface Narrowing<Operation> {
  /** The values that the parameters must have, by name. */
  params?: ParametersOf<Operation>;
  /** The fields that the request body must have. It may have others too. */
  body?: DeepPartial<RequestBodyOf<Operation>>;
}

/** Says which requests get a reply, and how it is sent. */
export interface ReplyOptions<Operation> extends Narrowing<Operation> {
  /** How many requests get this reply. Without it, all do. */
  times?: number;
  /** How long to wait before replying, in milliseconds. */
  delay?: number;
  /** Headers to add to the response. */
  headers?: Record<string, string>;
  /** Breaks the connection in this way instead of replying. */
  fault?: 'reset' | 'empty' | 'malformed-chunk' | 'garbage';
}

/** A request that an operation has received. */
export interface Call<Operation> {
  /** The HTTP method, in upper case. */
  method: string;
  /** The path and the query. */
  url: string;
  /** The parameters by name, converted to the types of their schemas. */
  params: ParametersOf<Operation>;
  /** The request headers. */
  headers: Record<string, string>;
  /** The parsed request body. */
  body: RequestBodyOf<Operation>;
  /** The status of the response. It is missing if the connection was broken on purpose. */
  status?: number;
}

/** Sets the replies of one operation, and inspects its calls. */
export interface OperationControl<Operation> {
  /**
   * Makes the operation answer with this status and body. It rejects if they break the contract.
   * With no body, one is generated.
   *
   * @example
   * ```ts
   * const getBook = api.operation('getBook');
   * await getBook.reply(200, { bookId: 1, title: 'Dune' });
   * await getBook.reply(404, undefined, { params: { bookId: 7 }, times: 1 });
   * ```
   */
  reply<Status extends StatusOf<Operation>>(
    status: Status,
    body?: ResponseBodyOf<Operation, Status> | Uint8Array,
    options?: ReplyOptions<Operation> & {
      /** Set it to true to allow a reply that breaks the contract. */
      deliberate?: false;
    },
  ): Promise<void>;
  /**
   * Makes the operation answer with a reply that may break the contract, to test how a client
   * copes.
   *
   * @example
   * ```ts
   * await api.operation('getBook').reply(200, { bookId: 'one' }, { deliberate: true });
   * ```
   */
  reply(
    status: number,
    body: unknown,
    options: ReplyOptions<Operation> & {
      /** Allows a reply that breaks the contract. */
      deliberate: true;
    },
  ): Promise<void>;
  /**
   * Generates a valid response body with the values of `partial`, and realistic data for the rest.
   *
   * @example
   * ```ts
   * const book = await api.operation('getBook').generate(200, { title: 'Dune' });
   * ```
   */
  generate<Status extends StatusOf<Operation>>(
    status: Status,
    partial?: DeepPartial<ResponseBodyOf<Operation, Status>>,
    options?: {
      /** The same seed gives the same data. */
      seed?: string | number;
    },
  ): Promise<ResponseBodyOf<Operation, Status>>;
  /**
   * Lists the requests that the operation has received, oldest first.
   *
   * @example
   * ```ts
   * const [call] = await api.operation('getBook').calls({ params: { bookId: 7 } });
   * ```
   */
  calls(narrowing?: Narrowing<Operation>): Promise<Call<Operation>[]>;
  /**
   * Rejects with an `ApimockError` unless the operation has received the expected calls.
   *
   * @example
   * ```ts
   * await api.operation('createBook').verify({ body: { title: 'Dune' }, times: 1 });
   * ```
   */
  verify(
    expected?: Narrowing<Operation> & {
      /** The exact number of matching calls. Without it, there must be at least one. */
      times?: number;
    },
  ): Promise<void>;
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
