import type { Context } from 'hono';
import { encodeUtf8 } from '../../../base/bytes.ts';
import { asObject, type JsonObject, stringifyJson } from '../../../base/json.ts';
import { createRequest } from '../../../core/http/message.ts';
import { Problem } from '../../../core/http/problem.ts';
import { type Admin, type Env, sendJson } from '../../../core/pipeline/admin.ts';
import { type JournalEntry, readJournal } from '../../../core/pipeline/journal-entry.ts';
import { compileMatcher } from '../matching/matchers.ts';
import { compileRequestPattern, distanceOf, matches } from '../matching/request-pattern.ts';
import { RequestView } from '../matching/request-view.ts';
import { findNearestStubs } from '../near-misses.ts';
import { loggedRequest, serveEvent, viewOf, wasMatched } from '../serve-events.ts';
import type { StubAdminContext } from './context.ts';
import { fieldsOf, idIn, ok } from './mappings.ts';

type Request = Context<Env>;
type Test = (entry: JournalEntry) => boolean;

const MAX_EXPLAINED = 200;

const logged = (entry: JournalEntry): JsonObject => loggedRequest(viewOf(entry), entry.time);

async function patternTest(context: Request): Promise<Test> {
  const fields = await fieldsOf(context);
  const pattern = compileRequestPattern(fields);
  // A message on a WebSocket is no request, unless it is asked for by its own method.
  return (entry) =>
    (!entry.direction || entry.request.method === fields.value.method) &&
    matches(pattern, viewOf(entry));
}

export function addRequestRoutes(
  app: Admin,
  { store, stubs: { catalog }, options }: StubAdminContext,
): void {
  const journal = (context: Request): Promise<JournalEntry[]> =>
    readJournal(store, context.var.sandbox);
  const flags = { requestJournalDisabled: !options.requestJournal };
  const clear = (context: Request) =>
    store.removeEntries(context.var.sandbox).then(() => ok(context));

  async function remove(context: Request, test: Test): Promise<Response> {
    const gone = (await journal(context)).filter(test);
    await store.removeEntries(context.var.sandbox, new Set(gone.map(({ id }) => id)));
    return sendJson(context, { serveEvents: gone.map(serveEvent) });
  }

  const nearMissesOf = (context: Request, view: RequestView, time: number): JsonObject[] =>
    findNearestStubs(catalog.index(store.peek(context.var.sandbox)).all, view).map(
      ({ stub, distance }) => ({
        request: loggedRequest(view, time),
        stubMapping: stub.row.mapping,
        matchResult: { distance },
      }),
    );

  app.get('/requests', async (context) => {
    const { limit = 'Infinity', since, unmatched, matchingStub } = context.req.query();
    const isFiltered = (since ?? unmatched ?? matchingStub) !== undefined;
    const last = !isFiltered && /^[1-9]\d{0,8}$/.test(limit) ? Number(limit) : undefined;
    const all = (await readJournal(store, context.var.sandbox, last)).reverse();
    const earliest = since === undefined ? -1 : Date.parse(since.replace(' ', '+'));
    if (Number.isNaN(earliest))
      throw new Problem('MALFORMED_BODY', '"since" must be a time in ISO 8601.');
    const wanted = all.filter(
      (entry) =>
        entry.time > earliest &&
        !(unmatched === 'true' && wasMatched(entry)) &&
        (matchingStub ?? entry.mapping?.id) === entry.mapping?.id,
    );
    return sendJson(context, {
      requests: wanted.slice(0, Number(limit)).map(serveEvent),
      meta: {
        total: last === undefined ? all.length : await store.entryCount(context.var.sandbox),
      },
      ...flags,
    });
  });
  app.delete('/requests', clear).post('/requests/reset', clear);
  app.post('/requests/count', async (context) => {
    const test = await patternTest(context);
    return sendJson(context, {
      count: options.requestJournal ? (await journal(context)).filter(test).length : -1,
      ...flags,
    });
  });
  app.post('/requests/find', async (context) => {
    const test = await patternTest(context);
    return sendJson(context, {
      requests: (await journal(context)).filter(test).map(logged),
      ...flags,
    });
  });
  app.post('/requests/remove', async (context) => remove(context, await patternTest(context)));
  app.post('/requests/remove-by-metadata', async (context) => {
    const matcher = compileMatcher(await fieldsOf(context));
    return remove(
      context,
      ({ mapping }) => mapping?.metadata !== undefined && matcher(stringifyJson(mapping.metadata)),
    );
  });
  const unmatched = async (context: Request): Promise<JournalEntry[]> =>
    (await journal(context)).filter((entry) => !wasMatched(entry));
  app.get('/requests/unmatched', async (context) =>
    sendJson(context, { requests: (await unmatched(context)).reverse().map(logged), ...flags }),
  );
  app.get('/requests/unmatched/near-misses', async (context) =>
    sendJson(context, {
      nearMisses: (await unmatched(context))
        .slice(-MAX_EXPLAINED)
        .flatMap((entry) => nearMissesOf(context, viewOf(entry), entry.time)),
    }),
  );
  app.get('/requests/:id', async (context) => {
    const id = idIn(context);
    const entry = (await journal(context)).find((candidate) => candidate.id === id);
    if (!entry) throw new Problem('NOT_FOUND', `The journal has no request ${id}.`);
    return sendJson(context, serveEvent(entry));
  });
  app.delete('/requests/:id', (context) =>
    store.removeEntries(context.var.sandbox, new Set([idIn(context)])).then(() => ok(context)),
  );

  app.post('/near-misses/request', async (context) => {
    const fields = await fieldsOf(context);
    const headers = Object.entries(asObject(fields.value.headers)).flatMap(([name, values]) =>
      [values].flat().flatMap((value) => [name, String(value)]),
    );
    const request = createRequest(
      fields.text('method') ?? 'GET',
      fields.text('url') ?? '/',
      headers,
      encodeUtf8(fields.text('body') ?? ''),
    );
    return sendJson(context, {
      nearMisses: nearMissesOf(context, new RequestView(request), Date.now()),
    });
  });
  app.post('/near-misses/request-pattern', async (context) => {
    const fields = await fieldsOf(context);
    const pattern = compileRequestPattern(fields);
    const ranked = (await journal(context))
      .map((entry) => ({ entry, distance: distanceOf(pattern, viewOf(entry)) }))
      .sort((a, b) => a.distance - b.distance);
    return sendJson(context, {
      nearMisses: ranked.slice(0, 3).map(({ entry, distance }) => ({
        request: logged(entry),
        requestPattern: fields.value,
        matchResult: { distance },
      })),
    });
  });
}
