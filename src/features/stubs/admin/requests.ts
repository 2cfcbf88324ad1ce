import { encodeUtf8 } from '../../../base/bytes.ts';
import { asObject, type JsonObject, stringifyJson } from '../../../base/json.ts';
import { createRequest } from '../../../core/http/message.ts';
import { Problem } from '../../../core/http/problem.ts';
import { type Admin, sendJson } from '../../../core/pipeline/admin.ts';
import { type JournalEntry, readJournal } from '../../../core/pipeline/journal-entry.ts';
import type { StubLog } from '../catalog.ts';
import { compileMatcher } from '../matching/matchers.ts';
import { compileRequestPattern, matches, measureDistance } from '../matching/request-pattern.ts';
import { RequestView } from '../matching/request-view.ts';
import { findNearestStubs } from '../near-misses.ts';
import { toLoggedRequest, toRequestView, toServeEvent, wasMatched } from '../serve-events.ts';
import type { StubAdminContext } from './context.ts';
import { type RouteContext, readFields, readIdParam, sendOk } from './http.ts';

type EntryFilter = (entry: JournalEntry) => boolean;

/** Each unmatched request is compared with every stub, so only the latest are explained. */
const MAX_EXPLAINED_REQUESTS = 200;
const MAX_NEAR_MISSES = 3;

function describeRequest(entry: JournalEntry): JsonObject {
  return toLoggedRequest(toRequestView(entry), entry.time);
}

async function readPatternFilter(context: RouteContext, log: StubLog): Promise<EntryFilter> {
  const fields = await readFields(context);
  const pattern = compileRequestPattern(fields);
  for (const { message } of fields.warnings) log.warn(`${context.req.path}: ${message}.`);
  return (entry) => {
    // A WebSocket message counts only if the pattern asks for its method, such as WS_IN.
    if (entry.direction && entry.request.method !== fields.value.method) return false;
    return matches(pattern, toRequestView(entry));
  };
}

function parseSince(since: string | undefined): number {
  if (since === undefined) return -1;
  // The plus sign of a time zone arrives as a space if the client did not encode it.
  const time = Date.parse(since.replace(' ', '+'));
  if (Number.isNaN(time)) {
    throw new Problem('MALFORMED_BODY', '"since" must be a time in ISO 8601.');
  }
  return time;
}

/** Adds the routes that search the journal, and those for near misses. */
export function addRequestRoutes(
  app: Admin,
  { store, stubs: { catalog }, options, log }: StubAdminContext,
): void {
  const requestJournalDisabled = !options.requestJournal;

  async function findEntries(context: RouteContext, filter: EntryFilter): Promise<JournalEntry[]> {
    const entries = await readJournal(store, context.var.sandbox);
    return entries.filter(filter);
  }

  function findUnmatched(context: RouteContext): Promise<JournalEntry[]> {
    return findEntries(context, (entry) => !wasMatched(entry));
  }

  function findNearMisses(context: RouteContext, view: RequestView, time: number): JsonObject[] {
    const stubs = catalog.index(store.peek(context.var.sandbox)).all;
    return findNearestStubs(stubs, view, MAX_NEAR_MISSES).map(({ stub, distance }) => ({
      request: toLoggedRequest(view, time),
      stubMapping: stub.row.mapping,
      matchResult: { distance },
    }));
  }

  async function clear(context: RouteContext): Promise<Response> {
    await store.removeEntries(context.var.sandbox);
    return sendOk(context);
  }

  async function remove(context: RouteContext, filter: EntryFilter): Promise<Response> {
    const removed = await findEntries(context, filter);
    await store.removeEntries(context.var.sandbox, new Set(removed.map(({ id }) => id)));
    return sendJson(context, { serveEvents: removed.map(toServeEvent) });
  }

  app.get('/requests', async (context) => {
    const { sandbox } = context.var;
    const { limit = 'Infinity', since, unmatched, matchingStub } = context.req.query();
    // Without a filter, only the last entries have to be read from the store.
    const isFiltered = (since ?? unmatched ?? matchingStub) !== undefined;
    const lastCount = !isFiltered && /^[1-9]\d{0,8}$/.test(limit) ? Number(limit) : undefined;
    const entries = await readJournal(store, sandbox, lastCount);
    const earliest = parseSince(since);
    const wanted = entries.reverse().filter((entry) => {
      if (unmatched === 'true' && wasMatched(entry)) return false;
      if (matchingStub !== undefined && entry.mapping?.id !== matchingStub) return false;
      return entry.time > earliest;
    });
    const requests = wanted.slice(0, Number(limit)).map(toServeEvent);
    const total = lastCount === undefined ? entries.length : await store.entryCount(sandbox);
    return sendJson(context, { requests, meta: { total }, requestJournalDisabled });
  });
  app.delete('/requests', clear);
  app.post('/requests/reset', clear);
  app.post('/requests/count', async (context) => {
    const filter = await readPatternFilter(context, log);
    const count = requestJournalDisabled ? -1 : (await findEntries(context, filter)).length;
    return sendJson(context, { count, requestJournalDisabled });
  });
  app.post('/requests/find', async (context) => {
    const entries = await findEntries(context, await readPatternFilter(context, log));
    return sendJson(context, { requests: entries.map(describeRequest), requestJournalDisabled });
  });
  app.post('/requests/remove', async (context) =>
    remove(context, await readPatternFilter(context, log)),
  );
  app.post('/requests/remove-by-metadata', async (context) => {
    const matcher = compileMatcher(await readFields(context));
    return remove(
      context,
      ({ mapping }) => mapping?.metadata !== undefined && matcher(stringifyJson(mapping.metadata)),
    );
  });
  app.get('/requests/unmatched', async (context) => {
    const entries = await findUnmatched(context);
    const requests = entries.reverse().map(describeRequest);
    return sendJson(context, { requests, requestJournalDisabled });
  });
  app.get('/requests/unmatched/near-misses', async (context) => {
    const entries = await findUnmatched(context);
    const nearMisses = entries
      .slice(-MAX_EXPLAINED_REQUESTS)
      .flatMap((entry) => findNearMisses(context, toRequestView(entry), entry.time));
    return sendJson(context, { nearMisses });
  });
  app.get('/requests/:id', async (context) => {
    const id = readIdParam(context);
    const [entry] = await findEntries(context, (candidate) => candidate.id === id);
    if (!entry) throw new Problem('NOT_FOUND', `The journal has no request ${id}.`);
    return sendJson(context, toServeEvent(entry));
  });
  app.delete('/requests/:id', async (context) => {
    await store.removeEntries(context.var.sandbox, new Set([readIdParam(context)]));
    return sendOk(context);
  });

  app.post('/near-misses/request', async (context) => {
    const fields = await readFields(context);
    const headers = Object.entries(asObject(fields.value.headers)).flatMap(([name, values]) =>
      [values].flat().flatMap((value) => [name, String(value)]),
    );
    const request = createRequest(
      fields.text('method') ?? 'GET',
      fields.text('url') ?? '/',
      headers,
      encodeUtf8(fields.text('body') ?? ''),
    );
    const nearMisses = findNearMisses(context, new RequestView(request), Date.now());
    return sendJson(context, { nearMisses });
  });
  app.post('/near-misses/request-pattern', async (context) => {
    const fields = await readFields(context);
    const pattern = compileRequestPattern(fields);
    const entries = await readJournal(store, context.var.sandbox);
    const nearMisses = entries
      .map((entry) => ({ entry, distance: measureDistance(pattern, toRequestView(entry)) }))
      .sort((a, b) => a.distance - b.distance)
      .slice(0, MAX_NEAR_MISSES)
      .map(({ entry, distance }) => ({
        request: describeRequest(entry),
        requestPattern: fields.value,
        matchResult: { distance },
      }));
    return sendJson(context, { nearMisses });
  });
}
