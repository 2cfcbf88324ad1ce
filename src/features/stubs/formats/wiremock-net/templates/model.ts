import { decodeUtf8 } from '../../../../../base/bytes.ts';
import type { JsonObject } from '../../../../../base/json.ts';
import { toPairs } from '../../../../../base/pairs.ts';
import { type HeaderList, requestOrigin } from '../../../../../core/http/message.ts';
import { addField, percentDecode } from '../../../../../core/http/url-encoding.ts';
import type { ResponseDefinition } from '../../../definition.ts';
import type { RequestView } from '../../../matching/request-view.ts';
import {
  getBody,
  getBodyAsJson,
  getPath,
  getQuery,
  getUrl,
  parseJsonContainer,
} from '../matching/request-parts.ts';
import { toBytes } from '../response-body.ts';
import { toValueList } from './values.ts';

type Wrap = (values: readonly string[]) => unknown;

const wrapEach = (fields: ReadonlyMap<string, readonly string[]>, wrap: Wrap): JsonObject =>
  Object.fromEntries([...fields].map(([name, values]) => [name, wrap(values)]));

export function groupHeaders(headers: HeaderList, wrap: Wrap): JsonObject {
  const grouped = new Map<string, string[]>();
  for (const [name, value] of toPairs(headers)) addField(grouped, name, value);
  return wrapEach(grouped, wrap);
}

/** A request as templates and the journal show it. `wrap` is given each list of values. */
export function describeRequest(view: RequestView, wrap: Wrap): JsonObject {
  const { request, address } = view;
  const path = getPath(view);
  return {
    ClientIP: request.clientIp,
    Path: path,
    AbsolutePath: path,
    Url: getUrl(view),
    AbsoluteUrl: getUrl(view),
    Method: request.method,
    Query: wrapEach(getQuery(view), wrap),
    Headers: groupHeaders(request.headers, wrap),
    Cookies: wrapEach(view.cookies, (values) => percentDecode(values.at(-1) ?? '')),
    Body: getBody(view),
    BodyAsJson: getBodyAsJson(view),
    Origin: requestOrigin(request),
    Protocol: address.scheme,
    Host: address.host,
    Port: Number(address.port),
  };
}

/** Builds the values that the templates of a mapping can read. */
export function createModel(view: RequestView, mapping: JsonObject): JsonObject {
  const segments = getPath(view).split('/').slice(1);
  const request = {
    ...describeRequest(view, toValueList),
    PathSegments: segments,
    AbsolutePathSegments: segments,
    RawQuery: view.request.query && `?${view.request.query}`,
    DateTime: new Date().toISOString(),
    BodyData: {
      BodyAsString: getBody(view),
      BodyAsJson: getBodyAsJson(view),
      BodyAsFormUrlEncoded: wrapEach(view.form, toValueList),
    },
  };
  return { request, mapping, data: mapping.Data ?? {} };
}

/** A webhook's templates can read the response too. */
export function describeResponse({ status, headers, body }: ResponseDefinition): JsonObject {
  const text = decodeUtf8(toBytes(body));
  return {
    StatusCode: status,
    Headers: groupHeaders(headers, toValueList),
    BodyData: { BodyAsString: text, BodyAsJson: parseJsonContainer(text) },
  };
}
