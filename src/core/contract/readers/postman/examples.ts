import { asString, isObject, tryParseJson } from '../../../../base/json.ts';
import { childSource, type Source, type Warn } from '../../../../base/source.ts';
import { bodyKind } from '../../../http/media-type.ts';
import { isHeaderName } from '../../../http/message.ts';
import type { SavedExample } from '../../saved/model.ts';
import { listPathWildcards } from '../../saved/template.ts';
import { childNode, type Node, readText } from '../reader.ts';
import { guessMediaType } from './bodies.ts';
import { toStrictJson } from './loose-json.ts';
import { findValue, type Pair, readPairs, toValueText } from './pairs.ts';
import { type CollectionRequest, readRequest, type Scope } from './requests.ts';
import { parseSample, type Sample } from './samples.ts';
import { parseTemplate } from './variables.ts';

export interface CollectionExample {
  saved: SavedExample;
  request: CollectionRequest;
  headers: Pair[];
  sample(): Sample | undefined;
}

/** These describe how the answer once travelled. Postman saves the body after it has decoded it. */
const FRAMING_HEADER =
  /^(content-(length|encoding)|transfer-encoding|connection|keep-alive|trailer|upgrade)$/i;

function readOwnRequest(node: Node, parent: CollectionRequest, scope: Scope): CollectionRequest {
  const declared = childNode(node, 'originalRequest');
  // Old exports have the id of a request here, and not its URL.
  const isUrl = typeof declared.value === 'string' && /[/{]/.test(declared.value);
  if (!isUrl && !isObject(declared.value)) return parent;
  // An example holds all that was sent, so it inherits the scheme but no credentials.
  const auth = { scheme: parent.auth.scheme, addsCredentials: false };
  return readRequest(declared, { ...scope, auth }, parent);
}

function toCheckableBody(body: string, contentType: string | undefined): string {
  const mayHaveBareVariable = body.includes('{{') && bodyKind(contentType ?? '') === 'json';
  return mayHaveBareVariable && tryParseJson(body) === undefined ? toStrictJson(body) : body;
}

/** Reads one entry of an item's `response` list. Returns undefined if it cannot be sent. */
export function readExample(
  node: Node,
  parent: CollectionRequest,
  scope: Scope,
  warn: Warn,
): CollectionExample | undefined {
  const { value, source } = node;
  const locate = (key: string): Source => (key in value ? childSource(source, key) : source);
  const code = toValueText(value.code).trim() || '200';
  if (!/^[2-9]\d\d$/.test(code)) {
    const message = `This example is left out, because ${code} is not the status of an answer.`;
    warn(locate('code'), message, 'harmless');
    return undefined;
  }

  const request = readOwnRequest(node, parent, scope);
  const wildcards = new Set(listPathWildcards(request.saved));
  const fill = (text: string): string => scope.variables.fillAnswer(text, wildcards);
  const written = toValueText(value.body);
  const body = fill(written);
  const headers: Pair[] = [];
  for (const pair of readPairs(value.header)) {
    const key = fill(pair.key).trim();
    // A capture of HTTP/2 has pseudo-headers, such as `:status`.
    if (FRAMING_HEADER.test(key) || key.startsWith(':')) continue;
    if (isHeaderName(key)) headers.push({ ...pair, key, value: fill(pair.value).trim() });
    else warn(locate('header'), `"${key}" is not a header's name, so it is left out.`, 'harmless');
  }
  const guessedType =
    body === '' ? undefined : guessMediaType(body, value._postman_previewlanguage);
  const contentType = findValue(headers, 'content-type') || guessedType;
  const others = headers.filter(({ key }) => key.toLowerCase() !== 'content-type');
  const name = readText(value.name);

  const saved: SavedExample = {
    id: asString(value.id) ?? asString(value.uid),
    name,
    request: request.saved,
    status: Number(code),
    statusText: asString(value.status),
    contentType,
    headers: others.map((pair) => [pair.key, parseTemplate(pair.value)]),
    body: parseTemplate(body),
    sample: () => ({
      headers: others.flatMap((pair) => [pair.key, pair.value]),
      body: toCheckableBody(body, contentType),
    }),
    source,
    sources: { status: locate('code'), header: locate('header'), body: locate('body') },
  };
  const sample = (): Sample | undefined =>
    contentType && body ? { ...parseSample(written, body, contentType, source), name } : undefined;
  return { saved, request, headers: others, sample };
}
