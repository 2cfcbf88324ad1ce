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
import { createFileName, writeMapping } from './formats/wiremock/write-mapping.ts';
import { matches } from './matching/request-pattern.ts';
import type { RequestView } from './matching/request-view.ts';
import { getPriority, outrank, type Recording, recordEntry, ScenarioChainer } from './recording.ts';
import { listMappingFiles, readMappingFile, removeBodyFile, writeBodyFile } from './root-dir.ts';
import { toRequestView } from './serve-events.ts';
import { compileStub } from './stub.ts';
import type { Mapping, StubRow } from './tables.ts';

const MAX_RECORDINGS = 10_000;
const RECORDED_KEYS =
  /^(id|uuid|priority|request|response|scenarioName|requiredScenarioState|newScenarioState)$/;
const RECORDED_RESPONSE_KEYS = /^(status|headers|body|bodyFileName)$/;
/** The key of stubs that have no literal path, and so may compete with any other. */
const ANY_PATH = '';

/** All recordings of one request have the same key, however strictly they match it. */
function getRequestKey(mapping: Mapping): string {
  // The round trip drops undefined fields, which a mapping from a file does not have.
  const request = parseJson(stringifyJson(mapping.request ?? {}));
  return canonicalJson(request).replace('"ignoreArrayOrder":false', '"ignoreArrayOrder":true');
}

function getPathKey(mapping: Mapping): string {
  const { url, urlPath } = asObject(mapping.request);
  return asString(url ?? urlPath)?.split('?')[0] ?? ANY_PATH;
}

/** A file counts as recorded if it has the name and only the fields that a recording gets. */
function isRecording({ format, mapping, place }: StubRow): boolean {
  return (
    format === undefined &&
    place?.file.endsWith(`${createFileName(mapping)}.json`) === true &&
    Object.keys(mapping).every((key) => RECORDED_KEYS.test(key)) &&
    Object.keys(asObject(mapping.response)).every((key) => RECORDED_RESPONSE_KEYS.test(key))
  );
}

/** Two bodies that differ only in the order of a list would each match the other's stub. */
function requireArrayOrderIfAmbiguous(
  mapping: Mapping,
  view: RequestView,
  rivals: readonly StubRow[],
): void {
  const request = asObject(mapping.request);
  const [bodyPattern] = asArray(request.bodyPatterns).filter(isObject);
  if (!bodyPattern?.ignoreArrayOrder) return;
  if (rivals.some((rival) => matches(compileStub(rival).pattern, view))) {
    mapping.request = { ...request, bodyPatterns: [{ ...bodyPattern, ignoreArrayOrder: false }] };
  }
}

function readExistingStubs(folder: string, log: StubLog): StubRow[] {
  return listMappingFiles(folder).flatMap((name) => {
    try {
      return readMappingFile(folder, name, () => {});
    } catch (error) {
      log.warn(`${errorMessage(error)} The recording will not load until that is fixed.`);
      return [];
    }
  });
}

/** Writes recordings to a folder, and ranks them so that each request replays its own reply. */
class RecordingFolder {
  readonly #folder: string;
  readonly #chainer = new ScenarioChainer();
  /** The stubs in the folder, by path key and then by request key. */
  readonly #stubs = new Map<string, Map<string, StubRow[]>>();
  /** The request behind each stub of this run. */
  readonly #requests = new WeakMap<StubRow, RequestView>();

  constructor(folder: string, existing: StubRow[]) {
    this.#folder = folder;
    for (const row of existing) {
      const samePath = this.#getStubsWithSamePath(row.mapping);
      getOrCreate(samePath, getRequestKey(row.mapping), () => []).push(row);
    }
  }

  add(recording: Recording, view: RequestView): void {
    const { mapping } = recording;
    const previous = this.#chainer.link(mapping);
    if (previous) {
      // The steps of a scenario must all match and rank alike.
      mapping.priority = previous.priority;
      mapping.request = previous.request;
      this.#write(recording);
      writeMapping(this.#folder, { mapping: previous });
      return;
    }

    const requestKey = getRequestKey(mapping);
    const samePath = this.#getStubsWithSamePath(mapping);
    const sameRequest = samePath.get(requestKey) ?? [];
    const outdated = sameRequest.filter(isRecording);
    const isKept = (row: StubRow): boolean => !outdated.includes(row);
    const anyPath = this.#stubs.get(ANY_PATH)?.values() ?? [];
    const rivals = [...samePath.values(), ...anyPath].flat().filter(isKept);
    requireArrayOrderIfAmbiguous(mapping, view, rivals);
    this.#rankBelowNarrower(mapping, rivals);
    outrank(mapping, view, rivals.map(compileStub));
    this.#write(recording);
    for (const row of outdated) this.#remove(row);

    // Later stubs need only its request and priority, and keeping bodies would use up memory.
    const { id, request, priority } = mapping;
    const summary = { mapping: { id, request, priority }, order: 0 };
    this.#requests.set(summary, view);
    samePath.set(requestKey, [...sameRequest.filter(isKept), summary]);
  }

  #getStubsWithSamePath(mapping: Mapping): Map<string, StubRow[]> {
    return getOrCreate(this.#stubs, getPathKey(mapping), () => new Map<string, StubRow[]>());
  }

  /** A stub for `?a=1` also matches `?a=1&b=2`, and must not hide the stub recorded for that. */
  #rankBelowNarrower(mapping: Mapping, rivals: readonly StubRow[]): void {
    const { pattern } = compileStub({ mapping, order: 0 });
    for (const rival of rivals) {
      const request = this.#requests.get(rival);
      const { priority } = compileStub(rival);
      if (request && priority >= getPriority(mapping) && matches(pattern, request)) {
        mapping.priority = priority + 1;
      }
    }
  }

  #write({ mapping, file }: Recording): void {
    if (file) writeBodyFile(this.#folder, file.name, file.bytes);
    writeMapping(this.#folder, { mapping });
  }

  #remove({ mapping, place }: StubRow): void {
    if (place) getFiles().remove(place.file);
    const bodyFile = asString(asObject(mapping.response).bodyFileName);
    // A body file with any other name is the user's own.
    if (bodyFile?.startsWith(`${createFileName(mapping)}.`)) removeBodyFile(this.#folder, bodyFile);
  }
}

/**
 * Writes each forwarded exchange to a folder as soon as it ends, so that none is lost if the
 * process is killed. It replaces what an earlier run recorded for the same request.
 * Throws an InputError if it cannot write to the folder.
 */
export function createRecorder(
  { options: { matchHeaders }, log }: FeatureContext<{ matchHeaders: string[] }>,
  folder: string,
): Feature {
  const files = getFiles();
  for (const subfolder of ['mappings', '__files']) {
    files.assertWritableFolder(files.join(folder, subfolder), `the recording to ${folder}`);
  }
  files.makeFolder(files.join(folder, 'mappings'));
  const recordings = new RecordingFolder(folder, readExistingStubs(folder, log));

  const headerNames = matchHeaders.flatMap((names) => names.split(','));
  const spec = { captureHeaders: Object.fromEntries(headerNames.map((name) => [name.trim(), {}])) };
  let count = 0;

  const observe: Observer = (exchange) => {
    if (!wasForwarded(exchange) || exchange.origin === 'problem') return;
    // A switch of protocols cannot be replayed.
    if (exchange.reply.status === 101) return;
    count++;
    if (count === MAX_RECORDINGS + 1) {
      log.warn(`Recording has stopped, because one run can record ${MAX_RECORDINGS} exchanges.`);
    }
    if (count > MAX_RECORDINGS) return;
    const entry = { ...toEntry(exchange, true) };
    const recording = recordEntry(entry, spec);
    if (typeof recording === 'string') log.warn(recording);
    else recordings.add(recording, toRequestView(entry));
  };
  return { observe };
}
