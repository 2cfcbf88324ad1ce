import type { Source } from '../../base/source.ts';
import type { Schema } from '../schema/schema.ts';

export interface Example {
  name?: string;
  value: unknown;
  /** The example as it goes on the wire, where the author gave it so. */
  bytes?: Uint8Array;
  source: Source;
}

/** How a list or an object is written as text. `tabDelimited` comes from Swagger 2.0. */
export interface Serialization {
  style: string;
  explode: boolean;
  /** In Swagger 2.0, the items of a list may be lists with a delimiter of their own. */
  inner?: Serialization;
}

export type ParameterPlace = 'path' | 'query' | 'querystring' | 'header' | 'cookie';

/** A parameter of a request, or a header of a response. */
export interface Parameter extends Serialization {
  name: string;
  in: ParameterPlace;
  required: boolean;
  deprecated: boolean;
  allowEmptyValue: boolean;
  schema?: Schema;
  /** Set where the value is written in a media type instead of a style. */
  mediaType?: string;
  encoding?: ReadonlyMap<string, Encoding>;
  examples: Example[];
  source: Source;
}

/** How one field of a form is written. */
export interface Encoding extends Serialization {
  contentType?: string;
  /** A style that is given wins over the content type. */
  isStyled: boolean;
  /** An empty value counts as none. */
  allowEmptyValue?: boolean;
  /** Characters such as `/` and `:` must be percent-encoded. */
  forbidsReserved: boolean;
  source: Source;
}

export interface Media {
  type: string;
  schema?: Schema;
  /** The schema of each item in a stream, such as JSON Lines. */
  itemSchema?: Schema;
  examples: Example[];
  encoding: ReadonlyMap<string, Encoding>;
  source: Source;
}

export interface RequestBody {
  required: boolean;
  content: Media[];
  source: Source;
}

export interface ResponseSpec {
  /** `404`, `4XX` or `default`. */
  status: string;
  headers: Parameter[];
  content: Media[];
  source: Source;
}

export type SecurityScheme = { name: string; source: Source } & (
  | { type: 'apiKey'; in: 'header' | 'query' | 'cookie'; key: string }
  | { type: 'http'; scheme: string }
  | { type: 'oauth2' | 'openIdConnect' }
);

export interface OperationDetails {
  parameters: Parameter[];
  body?: RequestBody;
  responses: ResponseSpec[];
  /** A request must satisfy every scheme of one of these lists. With no list, any request will do. */
  security: SecurityScheme[][];
  /** Requests that follow the response. The name of each is its key, and its path the expression for its URL. */
  callbacks?: Operation[];
}

export interface Operation {
  /** `GET /books/{bookId}` */
  name: string;
  method: string;
  path: string;
  operationId?: string;
  summary?: string;
  deprecated: boolean;
  /** The paths of its servers, such as `/v1`. The first is the usual one. */
  basePaths: readonly string[];
  source: Source;
  /** What `x-apimock-resource` says, on the operation or on its path. */
  resourceHint?: unknown;
  /** Read on first use. */
  details(): OperationDetails;
}

/** What one document says. */
export interface Api {
  title: string;
  operations: Operation[];
  /** The hosts of its servers. */
  hosts: string[];
  /** Every parameter name that carries an API key, in lower case. */
  keyNames: string[];
  webhooks?(): Operation[];
  /** The schemas declared for reuse. */
  schemas(): Schema[];
}

/** The response that documents a status: the exact one, else its range, else the default. */
export function findResponse(
  responses: readonly ResponseSpec[],
  status: number,
): ResponseSpec | undefined {
  const code = String(status);
  return (
    responses.find((response) => response.status === code) ??
    responses.find((response) => response.status === `${code[0]}XX`) ??
    responses.find((response) => response.status === 'default')
  );
}
