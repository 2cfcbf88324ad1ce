/** The part of a `ws` socket that handlers commonly use. */
export interface HandlerSocket {
  send(data: string | Uint8Array): void;
  close(code?: number, reason?: string): void;
  on(event: 'message', listener: (data: Uint8Array, isBinary: boolean) => void): unknown;
  on(event: 'close', listener: (code: number) => void): unknown;
}

/** The sandbox's state. A key that names a collection holds its rows; any other holds whatever JSON you like. */
export interface HandlerState {
  get<Value = unknown>(key: string): Promise<Value | undefined>;
  set(key: string, value: unknown): Promise<void>;
  /** Reads and writes in one step, also across replicas. */
  update<Value>(key: string, change: (value: Value | undefined) => Value): Promise<Value>;
}

export interface HandlerContext {
  request: {
    method: string;
    path: string;
    /** The parameters of the path and all documented others, with the types of their schemas. */
    params: Record<string, unknown>;
    query: Record<string, string>;
    /** By their names in lower case. */
    headers: Record<string, string>;
    /** Parsed, if it is JSON or a documented form. Else text. */
    body: unknown;
  };
  sandbox: string;
  state: HandlerState;
  /** A valid body for this operation that has what `partial` has. */
  generate(partial?: unknown, status?: number): unknown;
}

export interface HandlerAnswer {
  /** By default, the operation's usual success. */
  status?: number;
  headers?: Record<string, string> | Headers;
  body?: unknown;
  /** Accepts the request as a WebSocket. */
  webSocket?(socket: HandlerSocket): void;
}

// biome-ignore lint/suspicious/noConfusingVoidType: a function with no `return` must be a valid handler.
type Outcome = HandlerAnswer | Response | void;

/** Gives nothing to pass the request on. */
export type Handler = (context: HandlerContext) => Outcome | Promise<Outcome>;

/** By operationId, or by a method and a path such as `GET /books/{bookId}`, which need not be in the contract. */
export type Handlers = Record<string, Handler>;
