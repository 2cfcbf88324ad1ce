import { errorMessage } from '../../base/error-message.ts';
import {
  asArray,
  asObject,
  asString,
  canonicalJson,
  isObject,
  parseJson,
  stringifyJson,
} from '../../base/json.ts';
import { getOrCreate } from '../../base/memo.ts';
import type { Observer } from '../../core/exchange/exchange.ts';
import type { Feature, FeatureContext } from '../../core/pipeline/feature.ts';
import { toEntry, wasForwarded } from '../../core/pipeline/journal-entry.ts';
import { getFiles } from '../../core/platform/platform.ts';
import type { StubLog } from './catalog.ts';
import { DEFAULT_PRIORITY } from './definition.ts';
import { createFileName, writeMapping } from './formats/wiremock/write-mapping.ts';
import { matches } from './matching/request-pattern.ts';
import type { RequestView } from './matching/request-view.ts';
import { outrank, Repeats, toRecorded } from './recording.ts';
import { listMappingFiles, readMappingFile, removeBodyFile, writeBodyFile } from './root-dir.ts';
import { viewOf } from './serve-events.ts';
import { compileStub } from './stub.ts';
import type { StubRow } from './tables.ts';

const MAX_RECORDED = 10_000;
const RECORDED_KEYS =
  /^(id|uuid|priority|request|response|scenarioName|requiredScenarioState|newScenarioState)$/;
const RECORDED_RESPONSE_KEYS = /^(status|headers|body|bodyFileName)$/;

/** The same for all recordings of one request, however strictly they match it. */
const requestKey = ({ mapping }: Pick<StubRow, 'mapping'>): string =>
  canonicalJson(parseJson(stringifyJson(mapping.request ?? {}))).replace(
    '"ignoreArrayOrder":false',
    '"ignoreArrayOrder":true',
  );

/** Stubs for one path are rivals. Those that match by a pattern are rivals of all. */
function pathKey({ mapping }: Pick<StubRow, 'mapping'>): string {
  const { url, urlPath } = asObject(mapping.request);
  return asString(url ?? urlPath)?.split('?')[0] ?? '';
}

/** A file that has our name for it, and nothing that a recording lacks, is one that we wrote. */
function isRecording({ mapping, place }: StubRow): boolean {
  return (
    place?.file.endsWith(`${createFileName(mapping)}.json`) === true &&
    Object.keys(mapping).every((key) => RECORDED_KEYS.test(key)) &&
    Object.keys(asObject(mapping.response)).every((key) => RECORDED_RESPONSE_KEYS.test(key))
  );
}

/** The request behind each stub of this run. */
const recordedRequests = new WeakMap<StubRow, RequestView>();

/** A stub for `?a=1` also matches `?a=1&b=2`, and must not answer in place of the one that was recorded for it. */
function yieldToNarrower(
  mapping: StubRow['mapping'],
  view: RequestView,
  rivals: readonly StubRow[],
): void {
  // Two bodies that differ only in the order of a list would each match the other's stub.
  const [bodyPattern] = asArray(asObject(mapping.request).bodyPatterns).filter(isObject);
  if (
    bodyPattern?.ignoreArrayOrder &&
    rivals.some((rival) => matches(compileStub(rival).pattern, view))
  )
    mapping.request = {
      ...asObject(mapping.request),
      bodyPatterns: [{ ...bodyPattern, ignoreArrayOrder: false }],
    };
  const { pattern } = compileStub({ mapping, order: 0 });
  for (const rival of rivals) {
    const request = recordedRequests.get(rival);
    const { priority } = compileStub(rival);
    if (
      request &&
      priority >= Number(mapping.priority ?? DEFAULT_PRIORITY) &&
      matches(pattern, request)
    )
      mapping.priority = priority + 1;
  }
}

function readEarlierStubs(folder: string, log: StubLog): StubRow[] {
  return listMappingFiles(folder).flatMap((name) => {
    try {
      return readMappingFile(folder, name, () => {});
    } catch (error) {
      log.warn(`${errorMessage(error)} The recording will not load until that is fixed.`);
      return [];
    }
  });
}

function removeRecording(folder: string, { mapping, place }: StubRow): void {
  const bodyFile = asString(asObject(mapping.response).bodyFileName);
  if (place) getFiles().remove(place.file);
  if (bodyFile?.startsWith(`${createFileName(mapping)}.`)) removeBodyFile(folder, bodyFile);
}

/**
 * Writes each forwarded exchange to a folder as it ends, so that a kill loses none.
 * It replaces what an earlier run recorded for the same request. Throws an InputError if it cannot write there.
 */
export function createRecorder(
  { options: { matchHeaders }, log }: FeatureContext<{ matchHeaders: string[] }>,
  folder: string,
): Feature {
  const files = getFiles();
  for (const part of ['mappings', '__files'])
    files.assertWritableFolder(files.join(folder, part), `the recording to ${folder}`);
  files.makeFolder(files.join(folder, 'mappings'));
  const stubsByPath = new Map<string, Map<string, StubRow[]>>();
  const stubsLike = (row: Pick<StubRow, 'mapping'>) =>
    getOrCreate(stubsByPath, pathKey(row), () => new Map<string, StubRow[]>());
  for (const row of readEarlierStubs(folder, log))
    getOrCreate(stubsLike(row), requestKey(row), () => []).push(row);

  const repeats = new Repeats();
  const headerNames = matchHeaders.flatMap((names) => names.split(','));
  const spec = { captureHeaders: Object.fromEntries(headerNames.map((name) => [name.trim(), {}])) };
  let count = 0;

  const observe: Observer = (exchange) => {
    if (!wasForwarded(exchange) || exchange.origin === 'problem' || exchange.reply.status === 101)
      return;
    if (count++ === MAX_RECORDED)
      log.warn(`${MAX_RECORDED} exchanges are recorded, which is the most for one run.`);
    if (count > MAX_RECORDED) return;
    const entry = { ...toEntry(exchange, true) };
    const recorded = toRecorded(entry, spec);
    if (typeof recorded === 'string') return log.warn(recorded);
    const { mapping, file } = recorded;
    const view = viewOf(entry);
    const key = requestKey(recorded);
    const neighbours = stubsLike(recorded);
    const sameRequest = neighbours.get(key) ?? [];
    const outdated = sameRequest.filter(isRecording);
    const before = repeats.link(mapping);
    if (before) Object.assign(mapping, { priority: before.priority, request: before.request });
    else {
      const rivals = [...neighbours.values(), ...(stubsByPath.get('')?.values() ?? [])]
        .flat()
        .filter((row) => !outdated.includes(row));
      yieldToNarrower(mapping, view, rivals);
      outrank(mapping, view, rivals.map(compileStub));
    }
    if (file) writeBodyFile(folder, file.name, file.bytes);
    for (const changed of before ? [mapping, before] : [mapping])
      writeMapping(folder, { mapping: changed });
    if (before) return;
    for (const row of outdated) removeRecording(folder, row);
    // Later stubs need only its request and priority, and bodies would add up.
    const ranked = {
      mapping: { id: mapping.id, request: mapping.request, priority: mapping.priority },
      order: 0,
    };
    recordedRequests.set(ranked, view);
    neighbours.set(key, [...sameRequest.filter((row) => !outdated.includes(row)), ranked]);
  };
  return { observe };
}
