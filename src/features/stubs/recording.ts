import { decodeUtf8, fromBase64, isUtf8, toBase64 } from '../../base/bytes.ts';
import { errorMessage } from '../../base/error-message.ts';
import {
  asObject,
  type JsonObject,
  mapLeaves,
  stringifyJson,
  tryParseJson,
} from '../../base/json.ts';
import { REDACTED } from '../../core/exchange/redaction/policy.ts';
import { endToEnd } from '../../core/http/hop-by-hop.ts';
import { bodyKind, fileExtension } from '../../core/http/media-type.ts';
import { createRequest, filterHeaders, getHeader, isHeaderName } from '../../core/http/message.ts';
import type { JournalEntry } from '../../core/pipeline/journal-entry.ts';
import { DEFAULT_PRIORITY } from './definition.ts';
import { createFileName } from './formats/wiremock/write-mapping.ts';
import { matches } from './matching/request-pattern.ts';
import { RequestView, valuesOf } from './matching/request-view.ts';
import { headersObject, viewOf } from './serve-events.ts';
import { compileStub, type Stub } from './stub.ts';
import { type Mapping, STARTED } from './tables.ts';

export interface RecordingSpec {
  /** Headers that a replayed request must repeat, each with its options. */
  captureHeaders?: JsonObject;
  requestBodyPattern?: JsonObject;
  repeatsAsScenarios?: boolean;
  transformers?: unknown;
  transformerParameters?: unknown;
}

export interface Recorded {
  mapping: Mapping;
  /** The body, where it is binary or large, and so goes to `__files`. */
  file?: { name: string; bytes: Uint8Array };
}

const NOT_REPLAYED = [
  'content-length',
  'content-encoding',
  'set-cookie',
  'matched-stub-id',
  'matched-stub-name',
];
/** A larger text goes to `__files`, so that the mappings stay quick to load. */
const MAX_INLINE_BYTES = 2 ** 20;
const ANYTHING = { anything: 'anything' };

/** A Java pattern in which anything matches where a credential was. */
function patternAroundCredentials(text: string): string {
  const pieces = text.split(REDACTED).map((piece) => piece.replace(/[!-/:-@[-^`{-~]/g, '\\$&'));
  return pieces.join('.*');
}

function textMatcher(text: string): JsonObject {
  return text.includes(REDACTED) ? { matches: patternAroundCredentials(text) } : { equalTo: text };
}

function withJsonPlaceholders(text: string): string {
  if (!text.includes(REDACTED)) return text;
  const placeholder = (name: string): string => `$\{json-unit.${name}}`;
  const value = mapLeaves(tryParseJson(text), (leaf) => {
    if (typeof leaf !== 'string' || !leaf.includes(REDACTED)) return leaf;
    return leaf === REDACTED
      ? placeholder('ignore')
      : `${placeholder('regex')}(?s)${patternAroundCredentials(leaf)}`;
  });
  return stringifyJson(value);
}

/** The matchers that could stand for a body, the most telling first. */
function bodyMatchers(
  { contentType, text, bytes }: RequestView,
  { matcher = 'auto', ...options }: JsonObject,
): JsonObject[] {
  const kind =
    matcher === 'auto'
      ? bodyKind(contentType)
      : { equalToJson: 'json', equalToXml: 'xml' }[String(matcher)];
  // A multipart body has a new boundary each time.
  if (kind === 'multipart') return [ANYTHING];
  const isText = isUtf8(bytes) || text.includes(REDACTED);
  const literal = [isText ? textMatcher(text) : { binaryEqualTo: toBase64(bytes) }, ANYTHING];
  if (kind === 'json' && tryParseJson(text) !== undefined) {
    const { ignoreArrayOrder = true, ignoreExtraElements = true } = options;
    return [
      { equalToJson: withJsonPlaceholders(text), ignoreArrayOrder, ignoreExtraElements },
      ...literal,
    ];
  }
  return kind === 'xml' && !text.includes(REDACTED) ? [{ equalToXml: text }, ...literal] : literal;
}

/** Whether a request pattern loads, and matches the request that it was made from. */
function worksFor(request: JsonObject, view: RequestView): boolean {
  try {
    return matches(
      compileStub({ mapping: { id: crypto.randomUUID(), request }, order: 0 }).pattern,
      view,
    );
  } catch {
    return false;
  }
}

function requestPatternOf(
  view: RequestView,
  { captureHeaders = {}, requestBodyPattern = {} }: RecordingSpec,
): JsonObject {
  const { method, path, headers } = view.request;
  const query = [...view.query].map(([name, values]) => [
    name,
    { hasExactly: values.map(textMatcher) },
  ]);
  const captured = Object.entries(captureHeaders).flatMap(([name, options]) =>
    valuesOf(headers, name)
      .slice(0, 1)
      .map((value) => [name, { ...textMatcher(value), ...asObject(options) }]),
  );
  return {
    method,
    ...(path.includes(REDACTED)
      ? { urlPathPattern: patternAroundCredentials(path) }
      : query.length > 0
        ? { urlPath: path }
        : { url: path }),
    queryParameters: query.length > 0 ? Object.fromEntries(query) : undefined,
    headers: captured.length > 0 ? Object.fromEntries(captured) : undefined,
    bodyPatterns:
      view.bytes.length > 0
        ? [
            bodyMatchers(view, requestBodyPattern).find((pattern) =>
              worksFor({ bodyPatterns: [pattern] }, view),
            ) ?? ANYTHING,
          ]
        : undefined,
  };
}

/** An entry as a stub that answers the same. The entry must have no credentials. Gives the reason if there can be no stub. */
export function toRecorded(entry: JournalEntry, spec: RecordingSpec): Recorded | string {
  const refusal = (reason: string): string =>
    `${entry.request.method} ${entry.request.target} is not recorded: ${reason}.`;
  if (entry.reply.isPartial)
    return refusal(
      'its answer is a stream, broke off, is above --max-body or cannot be decompressed',
    );
  try {
    const recorded = createRecorded(entry, spec);
    compileStub({ mapping: recorded.mapping, order: 0 });
    return recorded;
  } catch (error) {
    return refusal(errorMessage(error));
  }
}

function createRecorded(entry: JournalEntry, spec: RecordingSpec): Recorded {
  const { status, headers, body } = entry.reply;
  const { bytes, contentType } = new RequestView(
    createRequest('GET', '/', headers, fromBase64(body)),
  );
  const replayed = filterHeaders(
    endToEnd(headers, NOT_REPLAYED),
    (name) => isHeaderName(name) && getHeader(headers, name) !== REDACTED,
  );
  const id = crypto.randomUUID();
  const request = requestPatternOf(viewOf(entry), spec);
  const isText =
    bytes.length <= MAX_INLINE_BYTES &&
    isUtf8(bytes) &&
    (contentType === '' || bodyKind(contentType) !== 'binary');
  const file =
    isText || bytes.length === 0
      ? undefined
      : { name: `${createFileName({ id, request })}.${fileExtension(contentType)}`, bytes };
  const { transformers, transformerParameters } = spec;
  const content = file
    ? { bodyFileName: file.name }
    : bytes.length > 0
      ? { body: decodeUtf8(bytes) }
      : {};
  return {
    mapping: {
      id,
      uuid: id,
      request,
      response: {
        status,
        headers: headersObject(replayed),
        ...content,
        transformers,
        transformerParameters,
      },
    },
    file,
  };
}

/** Chains the answers to one request into a scenario, so that a replay gives them in turn and then keeps to the last. */
export class Repeats {
  readonly #latest = new Map<string, { mapping: Mapping; count: number }>();

  /** Gives the mapping before this one, which it has changed, if there is one. */
  link(mapping: Mapping): Mapping | undefined {
    const key = stringifyJson(mapping.request);
    const { mapping: before, count = 0 } = this.#latest.get(key) ?? {};
    this.#latest.set(key, { mapping, count: count + 1 });
    if (!before) return undefined;
    before.scenarioName ??= `scenario-${createFileName(before)}`;
    before.requiredScenarioState ??= STARTED;
    before.newScenarioState = `answer ${count + 1}`;
    Object.assign(mapping, {
      scenarioName: before.scenarioName,
      requiredScenarioState: before.newScenarioState,
    });
    return before;
  }
}

/**
 * Gives a new recording a priority above the stubs that match its request too.
 * Files have no order of age, so without it an older or a more general one might answer.
 */
export function outrank(mapping: Mapping, view: RequestView, rivals: readonly Stub[]): void {
  for (const rival of rivals) {
    const priority = Number(mapping.priority ?? DEFAULT_PRIORITY);
    if (
      rival.priority <= priority &&
      !rival.responses.every(({ proxy }) => proxy) &&
      matches(rival.pattern, view)
    )
      mapping.priority = rival.priority - 1;
  }
}
