import { isUtf8 } from 'node:buffer';
import { join } from 'node:path';
import { writeAtomically } from '../contract/files/write.ts';
import type { Observer } from '../exchange/exchange.ts';
import { REDACTED } from '../exchange/redact.ts';
import { endToEnd } from '../http/hop-by-hop.ts';
import { asObject, type JsonObject, stringifyJson, tryParseJson } from '../http/json.ts';
import { extensionOf, kindOf } from '../http/media-type.ts';
import { createRequest, filterHeaders, headerOf } from '../http/message.ts';
import type { StubLog } from './catalog.ts';
import { type JournalEntry, toEntry, wasForwarded } from './journal.ts';
import { RequestView, valuesOf } from './matching/request-view.ts';
import { fileNameOf, writeMapping } from './root-dir.ts';
import { headersObject, viewOf } from './serve-events.ts';
import type { StubRow } from './stub.ts';
import { STARTED } from './tables.ts';

type Mapping = StubRow['mapping'];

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
  /** The body, where it is binary and so goes to `__files`. */
  file?: { name: string; bytes: Buffer };
}

const NOT_REPLAYED = ['content-length', 'content-encoding', 'set-cookie', 'matched-stub-id', 'matched-stub-name'];
const MOST_RECORDED = 10_000;

/** Where a credential was, anything matches. */
function textMatcher(text: string): JsonObject {
  return text.includes(REDACTED)
    ? {
        matches: text
          .split(REDACTED)
          .map((piece) => piece.replace(/[^\w\s]/g, '\\$&'))
          .join('.*'),
      }
    : { equalTo: text };
}

function bodyMatcher(
  { contentType, text, bytes }: RequestView,
  { matcher = 'auto', ...options }: JsonObject,
): JsonObject {
  const kind = matcher === 'auto' ? kindOf(contentType) : { equalToJson: 'json', equalToXml: 'xml' }[String(matcher)];
  if (kind === 'json' && tryParseJson(text) !== undefined) {
    const { ignoreArrayOrder = true, ignoreExtraElements = true } = options;
    return {
      equalToJson: text.replaceAll(`"${REDACTED}"`, () => `"$${'{json-unit.ignore}'}"`),
      ignoreArrayOrder,
      ignoreExtraElements,
    };
  }
  // A multipart body has a new boundary each time.
  if (kind === 'multipart') return { anything: 'anything' };
  if (kind === 'xml' && !text.includes(REDACTED)) return { equalToXml: text };
  return isUtf8(bytes) ? textMatcher(text) : { binaryEqualTo: bytes.toString('base64') };
}

function requestPatternOf(
  view: RequestView,
  { captureHeaders = {}, requestBodyPattern = {} }: RecordingSpec,
): JsonObject {
  const { method, path, headers } = view.request;
  const query = [...view.query].map(([name, values]) => [name, { hasExactly: values.map(textMatcher) }]);
  const captured = Object.entries(captureHeaders).flatMap(([name, options]) =>
    valuesOf(headers, name)
      .slice(0, 1)
      .map((value) => [name, { ...textMatcher(value), ...asObject(options) }]),
  );
  return {
    method,
    ...(path.includes(REDACTED)
      ? { urlPathPattern: textMatcher(path).matches }
      : query.length > 0
        ? { urlPath: path }
        : { url: path }),
    queryParameters: query.length > 0 ? Object.fromEntries(query) : undefined,
    headers: captured.length > 0 ? Object.fromEntries(captured) : undefined,
    bodyPatterns: view.bytes.length > 0 ? [bodyMatcher(view, requestBodyPattern)] : undefined,
  };
}

/** An entry as a stub that answers the same. The entry must have no credentials. */
export function toRecorded(entry: JournalEntry, spec: RecordingSpec): Recorded {
  const { status, headers, body } = entry.reply;
  const { bytes, contentType } = new RequestView(createRequest('GET', '/', headers, Buffer.from(body, 'base64')));
  const replayed = filterHeaders(endToEnd(headers, NOT_REPLAYED), (name) => headerOf(headers, name) !== REDACTED);
  const id = crypto.randomUUID();
  const request = requestPatternOf(viewOf(entry), spec);
  const isText = isUtf8(bytes) && (contentType === '' || kindOf(contentType) !== 'binary');
  const file =
    isText || bytes.length === 0
      ? undefined
      : { name: `${fileNameOf({ id, request })}.${extensionOf(contentType)}`, bytes };
  const { transformers, transformerParameters } = spec;
  const content = file ? { bodyFileName: file.name } : bytes.length > 0 ? { body: bytes.toString() } : {};
  return {
    mapping: {
      id,
      uuid: id,
      request,
      response: { status, headers: headersObject(replayed), ...content, transformers, transformerParameters },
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
    before.scenarioName ??= `scenario-${fileNameOf(before)}`;
    before.requiredScenarioState ??= STARTED;
    before.newScenarioState = `answer ${count + 1}`;
    Object.assign(mapping, { scenarioName: before.scenarioName, requiredScenarioState: before.newScenarioState });
    return before;
  }
}

/** Writes each forwarded exchange to a folder as it ends, so that a kill loses none. */
export function folderRecorder(folder: string, matchHeaders: string[], log: StubLog): Observer {
  const repeats = new Repeats();
  const spec = {
    captureHeaders: Object.fromEntries(
      matchHeaders.flatMap((names) => names.split(',')).map((name) => [name.trim(), {}]),
    ),
  };
  let count = 0;
  return (exchange) => {
    if (!wasForwarded(exchange) || exchange.answeredBy === 'apimock' || exchange.reply.status === 101) return;
    if (count++ === MOST_RECORDED) log.warn(`${MOST_RECORDED} exchanges are recorded, which is the most for one run.`);
    if (count > MOST_RECORDED) return;
    const entry = toEntry(exchange, true);
    if (entry.reply.isPartial)
      return log.warn(
        `${entry.request.method} ${entry.request.target} is not recorded: its answer is a stream, or above --max-body.`,
      );
    const { mapping, file } = toRecorded(entry, spec);
    const before = repeats.link(mapping);
    if (file) writeAtomically(join(folder, '__files', file.name), file.bytes);
    for (const changed of before ? [mapping, before] : [mapping]) writeMapping(folder, { mapping: changed });
  };
}
