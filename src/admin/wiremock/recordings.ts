import type { Context } from 'hono';
import { asArray, asObject, type JsonObject, stringifyJson } from '../../http/json.ts';
import { Problem } from '../../http/problem.ts';
import { Fields } from '../../stubs/fields.ts';
import { readJournal, redactEntry } from '../../stubs/journal.ts';
import { compileRequestPattern, matches } from '../../stubs/matching/request-pattern.ts';
import { outrank, Repeats, toRecorded } from '../../stubs/recording.ts';
import { viewOf } from '../../stubs/serve-events.ts';
import { FILES, SETTINGS } from '../../stubs/tables.ts';
import type { AdminParts } from '../app.ts';
import { type Admin, type Env, sendJson } from '../context.ts';
import { fieldsOf, ok } from './mappings.ts';

const SPEC_KEYS = [
  'targetBaseUrl',
  'filters',
  'captureHeaders',
  'requestBodyPattern',
  'extractBodyCriteria',
  'outputFormat',
  'persist',
  'repeatsAsScenarios',
  'transformers',
  'transformerParameters',
];

export function addRecordingRoutes(
  app: Admin,
  { store, stubs: { catalog }, options, contract, log }: AdminParts,
): void {
  const recorderOf = (context: Context<Env>) =>
    store.read(context.var.sandbox, (state) => state.rows(SETTINGS).get('recorder'));
  const setRecorder = (context: Context<Env>, recorder: JsonObject) =>
    store.write(context.var.sandbox, (draft) => draft.set(SETTINGS, 'recorder', recorder));

  async function snapshot(context: Context<Env>, spec: JsonObject, since = 0): Promise<Response> {
    const { sandbox } = context.var;
    const { ids, allowNonProxied, ...filters } = asObject(spec.filters);
    const pattern = compileRequestPattern(new Fields(filters, ['filters']));
    const entries = (await readJournal(store, sandbox)).filter(
      (entry) =>
        entry.time >= since &&
        (entry.wasForwarded || allowNonProxied) &&
        !entry.direction &&
        (!ids || asArray(ids).includes(entry.id)) &&
        matches(pattern, viewOf(entry)),
    );
    const persists = spec.persist !== false && options.rootDir !== undefined;
    const saved = persists
      ? catalog.index(store.peek(sandbox)).all.filter(({ row }) => row.place ?? row.mapping.persistent)
      : [];
    const all = entries.flatMap((entry) => {
      const redacted = redactEntry(entry, contract());
      const one = toRecorded(redacted, spec);
      if (typeof one === 'string') {
        log.warn(one);
        return [];
      }
      outrank(one.mapping, viewOf(redacted), saved);
      return one;
    });
    const recorded =
      spec.repeatsAsScenarios === false
        ? [...new Map(all.toReversed().map((one) => [stringifyJson(one.mapping.request), one])).values()].reverse()
        : all;
    const repeats = new Repeats();
    for (const { mapping } of recorded) repeats.link(Object.assign(mapping, { persistent: persists || undefined }));
    await store.write(sandbox, (draft) => {
      for (const { file } of recorded) if (file) draft.set(FILES, file.name, file.bytes.toString('base64'));
    });
    await catalog.put(
      sandbox,
      recorded.map(({ mapping }) => ({ mapping, order: 0 })),
    );
    const mappings = recorded.map(({ mapping }) => mapping);
    return sendJson(context, spec.outputFormat === 'IDS' ? { ids: mappings.map(({ id }) => id) } : { mappings });
  }

  app.get('/recordings/status', async (context) =>
    sendJson(context, { status: (await recorderOf(context))?.status ?? 'NeverStarted' }),
  );
  app.post('/recordings/snapshot', async (context) =>
    snapshot(context, (await fieldsOf(context)).allow(SPEC_KEYS).value),
  );
  app.post('/recordings/start', async (context) => {
    const fields = (await fieldsOf(context)).allow(SPEC_KEYS);
    const mapping = {
      id: crypto.randomUUID(),
      request: { method: 'ANY' },
      response: { proxyBaseUrl: fields.compile('targetBaseUrl', (url) => new URL(url) && url) },
    };
    if (!options.requestJournal)
      throw new Problem('CONFLICT', 'Recording needs the journal. Drop --no-request-journal.');
    if ((await recorderOf(context))?.status === 'Recording') return ok(context);
    await setRecorder(context, { status: 'Recording', spec: fields.value, since: Date.now(), stubId: mapping.id });
    await catalog.put(context.var.sandbox, [{ mapping, order: 0 }]);
    return ok(context);
  });
  app.post('/recordings/stop', async (context) => {
    const { status, spec, since, stubId } = (await recorderOf(context)) ?? {};
    if (status !== 'Recording') throw new Problem('MALFORMED_BODY', 'Nothing is being recorded.');
    await catalog.remove(context.var.sandbox, ({ id }) => id === stubId);
    await setRecorder(context, { status: 'Stopped' });
    return snapshot(context, asObject(spec), Number(since));
  });
}
