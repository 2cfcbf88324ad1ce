import { bodyKind, decodeCharset, parseParameters } from '../../../core/http/media-type.ts';
import {
  bodyBytes,
  getHeader,
  type HeaderList,
  type HttpRequest,
  NO_BODY,
  requestOrigin,
} from '../../../core/http/message.ts';
import { type Part, parseMultipart } from '../../../core/http/multipart.ts';
import {
  type Fields,
  formDecode,
  parseCookies,
  parseForm,
} from '../../../core/http/url-encoding.ts';
import { decompress } from '../../../core/platform/content-encoding.ts';

const LARGEST_DECOMPRESSED = 64 * 2 ** 20;

export const valuesOf = (headers: HeaderList, name: string): string[] =>
  headers.filter((_, i) => i % 2 === 1 && headers[i - 1]?.toLowerCase() === name.toLowerCase());
const decoded = (fields: Fields, decode: (text: string) => string): Fields =>
  new Map([...fields].map(([name, values]) => [name, values.map(decode)]));

/** A request as matchers and templates see it. Each part is parsed when it is first asked for. */
export class RequestView {
  readonly request: HttpRequest;
  /** The name of its operation in the contract. */
  readonly operation: string | undefined;
  readonly #pathValues: Iterable<[string, string]> | Record<string, string> | undefined;
  #query: Fields | undefined;
  #bytes: Uint8Array | undefined;
  #text: string | undefined;

  constructor(
    request: HttpRequest,
    operation?: string,
    pathValues?: ReadonlyMap<string, string> | Record<string, string>,
  ) {
    this.#pathValues = pathValues;
    this.request = request;
    this.operation = operation;
  }

  /** The path parameters of its operation. */
  get pathValues(): Record<string, string> | undefined {
    return this.#pathValues instanceof Map
      ? Object.fromEntries(this.#pathValues)
      : (this.#pathValues as Record<string, string> | undefined);
  }

  get query(): Fields {
    this.#query ??= decoded(parseForm(this.request.query), formDecode);
    return this.#query;
  }

  get cookies(): Fields {
    return decoded(parseCookies(getHeader(this.request.headers, 'cookie')), (value) =>
      value.trim(),
    );
  }

  get contentType(): string {
    return getHeader(this.request.headers, 'content-type') ?? '';
  }

  get bytes(): Uint8Array {
    const sent = bodyBytes(this.request.body) ?? NO_BODY;
    this.#bytes ??=
      [
        decompress(
          sent,
          getHeader(this.request.headers, 'content-encoding') ?? '',
          LARGEST_DECOMPRESSED,
        ),
      ].find((plain) => typeof plain !== 'string') ?? sent;
    return this.#bytes;
  }

  get text(): string {
    this.#text ??= decodeCharset(this.bytes, this.contentType);
    return this.#text;
  }

  get form(): Fields {
    return decoded(parseForm(bodyKind(this.contentType) === 'form' ? this.text : ''), formDecode);
  }

  get parts(): Part[] {
    try {
      return /^multipart\//i.test(this.contentType)
        ? parseMultipart(this.bytes, parseParameters(this.contentType).get('boundary') ?? '', false)
        : [];
    } catch {
      return [];
    }
  }

  get address(): { scheme: string; host: string; port: string } {
    const [, scheme = '', host = '', port] =
      /^(\w+):\/\/(.*?)(?::(\d+))?$/.exec(requestOrigin(this.request)) ?? [];
    return { scheme, host, port: port ?? (scheme === 'https' ? '443' : '80') };
  }
}
