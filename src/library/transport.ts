/** Sends a request to a path under `/__admin`, and returns the parsed JSON of the response. */
export type Transport = <Answer = void>(
  method: string,
  path: string,
  body?: unknown,
) => Promise<Answer>;

export type Fetch = (input: string | URL | Request, init?: RequestInit) => Promise<Response>;

/** What the server refused, or a verification that failed. */
export class ApimockError extends Error {
  override name = 'ApimockError';
  /** One of the error codes in docs/rules.md. */
  readonly code: string;

  constructor(code: string, message: string) {
    super(message);
    this.code = code;
  }
}

export function createTransport(
  fetch: Fetch,
  url: string,
  headers: Record<string, string>,
): Transport {
  return async (method, path, body) => {
    const response = await fetch(`${url}/__admin${path}`, {
      method,
      headers,
      body: body === undefined ? undefined : JSON.stringify(body),
    });
    const text = await response.text();
    const isJson = /json/.test(response.headers.get('content-type') ?? '');
    const answer = isJson && text !== '' ? JSON.parse(text) : undefined;
    if (response.ok) return answer;
    // An error is a problem document (RFC 9457), whose type ends in `#CODE`.
    const code = answer?.type?.split('#')[1] ?? 'UNAVAILABLE';
    const message = answer?.detail ?? `${url} answered ${response.status}. Is it apimock?`;
    throw new ApimockError(code, message);
  };
}
