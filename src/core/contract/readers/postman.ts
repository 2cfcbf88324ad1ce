import { encodeUtf8 } from '../../../base/bytes.ts';
import {
  asArray,
  asObject,
  asString,
  isObject,
  type JsonObject,
  tryParseJson,
} from '../../../base/json.ts';
import { lazy } from '../../../base/memo.ts';
import type { Source } from '../../../base/source.ts';
import { bodyKind, mediaEssence } from '../../http/media-type.ts';
import { addField } from '../../http/url-encoding.ts';
import type {
  Api,
  Media,
  Operation,
  OperationDetails,
  Parameter,
  ParameterPlace,
  ResponseSpec,
} from '../model.ts';
import { readTitle } from './paths.ts';
import {
  findPairValue,
  getEnabledPairs,
  readSavedRequests,
  type SavedRequest,
} from './postman-requests.ts';
import { childEntries, childNode, type Node, type Reader, readText } from './reader.ts';
import { getApiKeyNames } from './security.ts';

/** These headers describe one HTTP transfer, not the API. */
const TRANSFER_HEADERS = new Set([
  'authorization',
  'connection',
  'content-encoding',
  'content-length',
  'content-type',
  'date',
  'host',
  'keep-alive',
  'transfer-encoding',
  'user-agent',
]);

function isTransferHeader(name: string): boolean {
  const lowerCase = name.toLowerCase();
  return lowerCase.startsWith('accept') || TRANSFER_HEADERS.has(lowerCase);
}

/** One saved body. */
interface Sample {
  type: string;
  name?: string;
  value: unknown;
  schema?: JsonObject;
  source: Source;
}

/** A sample shows types, but not what is required or what may be null. */
function inferSchema(value: unknown): JsonObject {
  const isVariable = typeof value === 'string' && /^\{\{.*\}\}$/.test(value);
  if (value === null || isVariable) return {};
  if (Array.isArray(value)) {
    const byText = new Map(value.map(inferSchema).map((item) => [JSON.stringify(item), item]));
    const distinct = [...byText.values()];
    return { type: 'array', items: distinct.length > 1 ? { anyOf: distinct } : distinct[0] };
  }
  if (!isObject(value)) return { type: typeof value === 'bigint' ? 'number' : typeof value };
  return {
    type: 'object',
    properties: Object.fromEntries(
      Object.entries(value).map(([key, child]) => [key, inferSchema(child)]),
    ),
  };
}

function parseSample(
  text: string,
  declaredType: string | undefined,
  source: Source,
  name?: string,
): Sample {
  const json = tryParseJson(text);
  const guessedType = /^\s*[[{]/.test(text) ? 'application/json' : 'text/plain';
  const type = mediaEssence(declaredType ?? guessedType);
  if (bodyKind(type) !== 'json') return { type, name, value: text, source };
  return {
    type,
    name,
    value: json,
    schema: typeof json === 'object' ? inferSchema(json) : undefined,
    source,
  };
}

function readRequestSample({ request, item }: SavedRequest): Sample[] {
  const { value, source } = childNode(request, 'body');
  const body = asObject(value);
  const type = findPairValue(request.value.header, 'content-type');
  const name = asString(item.value.name);
  if (body.mode === 'raw') {
    return body.raw ? [parseSample(String(body.raw), type, source, name)] : [];
  }
  if (body.mode === 'graphql') {
    return [{ type: 'application/json', value: undefined, schema: { type: 'object' }, source }];
  }
  if (body.mode === 'file') return [{ type: type ?? '*/*', value: undefined, source }];
  if (body.mode !== 'urlencoded' && body.mode !== 'formdata') return [];
  const fields = getEnabledPairs(body[body.mode]);
  const properties = Object.fromEntries(fields.map(({ key }) => [key, {}]));
  const defaultType =
    body.mode === 'formdata' ? 'multipart/form-data' : 'application/x-www-form-urlencoded';
  const example = Object.fromEntries(fields.map((field) => [field.key, field.value ?? '']));
  return [
    {
      type: mediaEssence(type ?? defaultType),
      name,
      value: example,
      schema: { type: 'object', properties },
      source,
    },
  ];
}

function groupBy<Item>(
  items: Item[],
  getKey: (item: Item) => string,
): [string, [Item, ...Item[]]][] {
  const groups = new Map<string, Item[]>();
  for (const item of items) addField(groups, getKey(item), item);
  return [...groups] as [string, [Item, ...Item[]]][];
}

function toContent(reader: Reader, samples: Sample[]): Media[] {
  return groupBy(samples, ({ type }) => type).map(([type, group]) => {
    const { source } = group[0];
    const anyOf = group.flatMap(({ schema }) => schema ?? []);
    const value = anyOf.length > 1 ? { anyOf } : anyOf[0];
    const schema = value ? reader.schemas.getSchema({ value, source }) : undefined;
    return {
      type,
      schema,
      examples: group.filter(({ value }) => value !== undefined),
      encoding: new Map(),
      source,
    };
  });
}

function toParameters(place: ParameterPlace, pairs: JsonObject[], source: Source): Parameter[] {
  const named = pairs.filter(({ key }) => place !== 'header' || !isTransferHeader(String(key)));
  return groupBy(named, ({ key }) => String(key)).map(([name, [{ value }]]) => ({
    name,
    in: place,
    required: place === 'path',
    deprecated: false,
    allowEmptyValue: true,
    style: place === 'query' ? 'form' : 'simple',
    explode: place === 'query',
    examples: readText(value) && !String(value).includes('{{') ? [{ value, source }] : [],
    source,
  }));
}

function readResponses(reader: Reader, requests: SavedRequest[], source: Source): ResponseSpec[] {
  const saved = requests.flatMap(({ item }) =>
    childEntries(item, 'response').map(([, response]) => response),
  );
  const responses = saved.filter((response): response is Node => isObject(response.value));
  if (responses.length === 0) return [{ status: 'default', headers: [], content: [], source }];
  return groupBy(responses, ({ value }) => readText(value.code) ?? '200').map(([status, group]) => {
    const samples = group.flatMap(({ value: { body, header, name }, source }) => {
      if (typeof body !== 'string' || body === '') return [];
      const sample = parseSample(
        body,
        findPairValue(header, 'content-type'),
        source,
        asString(name),
      );
      if (sample.value !== undefined) return [sample];
      // The body claims to be JSON but does not parse, so it is sent as it was saved.
      return [{ ...sample, value: body, bytes: encodeUtf8(body) }];
    });
    const headers = toParameters('header', getEnabledPairs(group[0].value.header), group[0].source);
    return { status, headers, content: toContent(reader, samples), source: group[0].source };
  });
}

function readDetails(reader: Reader, requests: SavedRequest[], source: Source): OperationDetails {
  const content = toContent(reader, requests.flatMap(readRequestSample));
  const query = requests.flatMap((saved) => saved.query);
  const headers = requests.flatMap(({ request }) => getEnabledPairs(request.value.header));
  const pathVariables = requests.flatMap(({ path, pathVariables: given }) =>
    [...path.matchAll(/\{([^{}]+)\}/g)].map(([, key = '']) => ({
      key,
      value: findPairValue(given, key),
    })),
  );
  return {
    parameters: [
      ...toParameters('path', pathVariables, source),
      ...toParameters('query', query, source),
      ...toParameters('header', headers, source),
    ],
    body: content.length > 0 ? { required: false, content, source } : undefined,
    responses: readResponses(reader, requests, source),
    security: requests.map(({ scheme }) => (scheme ? [scheme] : [])),
  };
}

export const isCollection = (value: JsonObject): boolean =>
  asArray(value.item).length > 0 || '_postman_id' in asObject(value.info);

/** Reads a Postman collection (v2.1). Requests with the same method and path make one operation. */
export function readPostman(reader: Reader): Api {
  const requests = readSavedRequests(reader.root);
  const operations = groupBy(requests, ({ method, path }) => `${method} ${path}`).map(
    ([name, group]): Operation => {
      const [{ method, path, item }] = group;
      const { source } = item;
      const basePaths = [...new Set(group.map(({ basePath }) => basePath))];
      const details = lazy(() => readDetails(reader, group, source));
      return {
        name,
        method,
        path,
        summary: asString(item.value.name),
        deprecated: false,
        basePaths,
        source,
        details,
      };
    },
  );
  return {
    title: asString(asObject(reader.root.value.info).name) ?? readTitle(reader),
    operations,
    hosts: [...new Set(requests.map(({ host }) => host))].filter(
      (host) => host !== '' && !host.includes('{'),
    ),
    keyNames: getApiKeyNames(requests.map(({ scheme }) => scheme)),
    schemas: () => [],
  };
}
