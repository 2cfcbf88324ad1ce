import { toBase64 } from '../../../base/bytes.ts';
import { Fields } from '../../../base/fields.ts';
import { asArray, asObject, type JsonObject, stringifyJson } from '../../../base/json.ts';
import { Problem } from '../../../core/http/problem.ts';
import { type Admin, sendJson } from '../../../core/pipeline/admin.ts';
import {
  type JournalEntry,
  readJournal,
  redactEntry,
} from '../../../core/pipeline/journal-entry.ts';
import { compileRequestPattern, matches } from '../matching/request-pattern.ts';
import { outrank, type Recording, recordEntry, ScenarioChainer } from '../recording.ts';
import { toRequestView } from '../serve-events.ts';
import { FILES, SETTINGS } from '../tables.ts';
import type { StubAdminContext } from './context.ts';
import { type RouteContext, readFields, sendOk } from './http.ts';
import { readRecordSpec } from './record-spec.ts';

function compileFilters(filters: JsonObject, since: number): (entry: JournalEntry) => boolean {
  const { ids, allowNonProxied, ...request } = filters;
  const pattern = compileRequestPattern(new Fields(request, ['filters']));
  return (entry) => {
    const isWebSocketMessage = Boolean(entry.direction);
    if (entry.time < since || isWebSocketMessage) return false;
    if (!entry.wasForwarded && !allowNonProxied) return false;
    if (ids && !asArray(ids).includes(entry.id)) return false;
    return matches(pattern, toRequestView(entry));
  };
}

/** Keeps the first recording of each request. */
function dropRepeats(recordings: Recording[]): Recording[] {
  const byRequest = new Map<string, Recording>();
  for (const recording of recordings.toReversed()) {
    byRequest.set(stringifyJson(recording.mapping.request), recording);
  }
  return [...byRequest.values()].reverse();
}

/** Returns the text unchanged, or throws if it is not a URL. */
function requireUrl(text: string): string {
  new URL(text);
  return text;
}

export function addRecordingRoutes(
  app: Admin,
  { store, stubs: { catalog }, options, contract, log }: StubAdminContext,
): void {
  function readRecorder(context: RouteContext): Promise<JsonObject | undefined> {
    return store.read(context.var.sandbox, (state) => state.rows(SETTINGS).get('recorder'));
  }

  async function writeRecorder(context: RouteContext, recorder: JsonObject): Promise<void> {
    await store.write(context.var.sandbox, (draft) => draft.set(SETTINGS, 'recorder', recorder));
  }

  async function addRecordings(sandbox: string, recordings: Recording[]): Promise<void> {
    await store.write(sandbox, (draft) => {
      for (const { file } of recordings) {
        if (file) draft.set(FILES, file.name, toBase64(file.bytes));
      }
    });
    const rows = recordings.map(({ mapping }) => ({ mapping, order: 0 }));
    await catalog.put(sandbox, rows);
  }

  /** Turns the journal's entries into stubs. */
  async function snapshot(context: RouteContext, spec: JsonObject, since = 0): Promise<Response> {
    const { sandbox } = context.var;
    const isWanted = compileFilters(asObject(spec.filters), since);
    const entries = await readJournal(store, sandbox);
    const persists = spec.persist !== false && options.rootDir !== undefined;
    // In memory the newest stub wins anyway, so a recording only has to outrank saved stubs.
    const stubs = persists ? catalog.index(store.peek(sandbox)).all : [];
    const savedStubs = stubs.filter(({ row }) => row.place ?? row.mapping.persistent);

    let recordings: Recording[] = [];
    for (const entry of entries.filter(isWanted)) {
      const redacted = redactEntry(entry, contract());
      const recording = recordEntry(redacted, spec);
      if (typeof recording === 'string') {
        log.warn(recording);
        continue;
      }
      outrank(recording.mapping, toRequestView(redacted), savedStubs);
      recordings.push(recording);
    }
    if (spec.repeatsAsScenarios === false) recordings = dropRepeats(recordings);

    const mappings = recordings.map(({ mapping }) => mapping);
    const chainer = new ScenarioChainer();
    for (const mapping of mappings) {
      mapping.persistent = persists ? true : undefined;
      chainer.link(mapping);
    }
    await addRecordings(sandbox, recordings);
    // WireMock lists the newest first.
    mappings.reverse();
    if (spec.outputFormat !== 'IDS') return sendJson(context, { mappings });
    return sendJson(context, { ids: mappings.map(({ id }) => id) });
  }

  // The dashboard turns one exchange into a stub.
  app.post('/ui/traffic/:id/stub', async (context) => {
    const entries = await readJournal(store, context.var.sandbox);
    const entry = entries.find(({ id }) => id === context.req.param('id'));
    if (!entry) throw new Problem('NOT_FOUND', 'The journal no longer has this exchange.');
    const recording = recordEntry(redactEntry(entry, contract()), {});
    if (typeof recording === 'string') throw new Problem('UNPROCESSABLE_ENTITY', recording);
    await addRecordings(context.var.sandbox, [recording]);
    return sendJson(context, recording.mapping, 201);
  });
  app.get('/recordings/status', async (context) => {
    const recorder = await readRecorder(context);
    return sendJson(context, { status: recorder?.status ?? 'NeverStarted' });
  });
  app.post('/recordings/snapshot', async (context) => {
    const fields = await readFields(context);
    return snapshot(context, readRecordSpec(fields));
  });
  // Recording adds a stub that proxies everything. Stopping takes a snapshot of the journal.
  app.post('/recordings/start', async (context) => {
    const fields = await readFields(context);
    const spec = readRecordSpec(fields);
    const mapping = {
      id: crypto.randomUUID(),
      request: { method: 'ANY' },
      response: { proxyBaseUrl: fields.compile('targetBaseUrl', requireUrl) },
    };
    if (!options.requestJournal) {
      throw new Problem('CONFLICT', 'Recording needs the journal. Remove --no-request-journal.');
    }
    const recorder = await readRecorder(context);
    if (recorder?.status === 'Recording') return sendOk(context);
    await writeRecorder(context, {
      status: 'Recording',
      spec,
      since: Date.now(),
      stubId: mapping.id,
    });
    await catalog.put(context.var.sandbox, [{ mapping, order: 0 }]);
    return sendOk(context);
  });
  app.post('/recordings/stop', async (context) => {
    const recorder = await readRecorder(context);
    if (recorder?.status !== 'Recording') {
      // The Java client picks its exception by this code.
      const errors = [{ code: 30, title: 'Not currently recording.' }];
      throw new Problem('MALFORMED_BODY', 'Nothing is being recorded.', { errors });
    }
    await catalog.remove(context.var.sandbox, ({ id }) => id === recorder.stubId);
    await writeRecorder(context, { status: 'Stopped' });
    return snapshot(context, asObject(recorder.spec), Number(recorder.since));
  });
}
