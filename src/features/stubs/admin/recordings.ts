import type { Context } from 'hono';
import { toBase64 } from '../../../base/bytes.ts';
import { Fields } from '../../../base/fields.ts';
import { asArray, asObject, type JsonObject, stringifyJson } from '../../../base/json.ts';
import { Problem } from '../../../core/http/problem.ts';
import { type Admin, type Env, sendJson } from '../../../core/pipeline/admin.ts';
import { readJournal, redactEntry } from '../../../core/pipeline/journal-entry.ts';
import { compileRequestPattern, matches } from '../matching/request-pattern.ts';
import { outrank, Repeats, toRecorded } from '../recording.ts';
import { viewOf } from '../serve-events.ts';
import { FILES, SETTINGS } from '../tables.ts';
import type { StubAdminContext } from './context.ts';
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
  { store, stubs: { catalog }, options, contract, log }: StubAdminContext,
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
      ? catalog
          .index(store.peek(sandbox))
          .all.filter(({ row }) => row.place ?? row.mapping.persistent)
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
        ? [
            ...new Map(
              all.toReversed().map((one) => [stringifyJson(one.mapping.request), one]),
            ).values(),
          ].reverse()
        : all;
    const repeats = new Repeats();
    for (const { mapping } of recorded)
      repeats.link(Object.assign(mapping, { persistent: persists || undefined }));
    await store.write(sandbox, (draft) => {
      for (const { file } of recorded) if (file) draft.set(FILES, file.name, toBase64(file.bytes));
    });
    await catalog.put(
      sandbox,
      recorded.map(({ mapping }) => ({ mapping, order: 0 })),
    );
    const mappings = recorded.map(({ mapping }) => mapping);
    return sendJson(
      context,
      spec.outputFormat === 'IDS' ? { ids: mappings.map(({ id }) => id) } : { mappings },
    );
  }

  app.post('/ui/traffic/:id/stub', async (context) => {
    const entry = (await readJournal(store, context.var.sandbox)).find(
      ({ id }) => id === context.req.param('id'),
    );
    if (!entry) throw new Problem('NOT_FOUND', 'The journal no longer has this exchange.');
    const recorded = toRecorded(redactEntry(entry, contract()), {});
    if (typeof recorded === 'string') throw new Problem('UNPROCESSABLE_ENTITY', recorded);
    const { mapping, file } = recorded;
    if (file)
      await store.write(context.var.sandbox, (draft) =>
        draft.set(FILES, file.name, toBase64(file.bytes)),
      );
    await catalog.put(context.var.sandbox, [{ mapping, order: 0 }]);
    return sendJson(context, mapping, 201);
  });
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
    await setRecorder(context, {
      status: 'Recording',
      spec: fields.value,
      since: Date.now(),
      stubId: mapping.id,
    });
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
