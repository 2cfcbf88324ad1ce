import { isUtf8, toBase64 } from '../../../../../base/bytes.ts';
import { Fields } from '../../../../../base/fields.ts';
import type { JsonObject } from '../../../../../base/json.ts';
import { sendJson } from '../../../../../core/pipeline/admin.ts';
import { type JournalEntry, readJournal } from '../../../../../core/pipeline/journal-entry.ts';
import type { StubAdminContext } from '../../../admin/context.ts';
import { type RouteContext, readFields } from '../../../admin/http.ts';
import type { RequestView } from '../../../matching/request-view.ts';
import { findNearestStubs } from '../../../near-misses.ts';
import { toReplyView, toRequestView, wasMatched } from '../../../serve-events.ts';
import type { Stub } from '../../../stub.ts';
import { normalizeKeys, REQUEST } from '../keys.ts';
import { compileChecks } from '../matching/request.ts';
import { parseJsonContainer } from '../matching/request-parts.ts';
import { parseGuid } from '../rows.ts';
import { describeRequest, groupHeaders } from '../templates/model.ts';
import { type AddRoute, GUID_PARAM, type Handler, readGuidParam, sendStatus } from './http.ts';
import { findFolders } from './put-mappings.ts';

/** A miss is compared with every stub, so only the latest entries name their nearest. */
const MAX_EXPLAINED_ENTRIES = 200;

function describeReplyBody({ bytes, text }: RequestView): JsonObject {
  if (bytes.length === 0) return {};
  if (!isUtf8(bytes)) return { BodyAsBytes: toBase64(bytes) };
  return { Body: text, BodyAsJson: parseJsonContainer(text) };
}

function toLogEntry(entry: JournalEntry, stubs: readonly Stub[]): JsonObject {
  const { id, time, reply, mapping } = entry;
  const view = toRequestView(entry);
  const nearest = wasMatched(entry) ? undefined : findNearestStubs(stubs, view, 1)[0]?.stub;
  return {
    Guid: id,
    Request: {
      ...describeRequest(view, (values) => values),
      DateTime: new Date(time).toISOString(),
    },
    Response: {
      StatusCode: reply.status,
      Headers: groupHeaders(reply.headers, (values) => values),
      ...describeReplyBody(toReplyView(entry)),
    },
    MappingGuid: mapping?.id,
    MappingTitle: mapping?.Title,
    PartialMappingGuid: mapping?.id ?? nearest?.id,
    PartialMappingTitle: mapping?.Title ?? nearest?.name,
  };
}

export function addRequestRoutes(add: AddRoute, admin: StubAdminContext): void {
  const { store, stubs } = admin;

  async function findEntries(
    { var: { sandbox } }: RouteContext,
    filter: (entry: JournalEntry) => boolean,
  ): Promise<JsonObject[]> {
    const entries = (await readJournal(store, sandbox)).filter(filter);
    const { all } = stubs.catalog.index(store.peek(sandbox));
    const firstExplained = entries.length - MAX_EXPLAINED_ENTRIES;
    return entries.map((entry, i) => toLogEntry(entry, i < firstExplained ? [] : all));
  }

  async function findEntry(context: RouteContext): Promise<JsonObject | undefined> {
    const guid = readGuidParam(context);
    return (await findEntries(context, ({ id }) => id === guid))[0];
  }

  const clear: Handler = async (context) => {
    await store.removeEntries(context.var.sandbox);
    return sendStatus(context, 200, 'Requests deleted');
  };

  add('GET', '/requests', async (context) =>
    sendJson(context, await findEntries(context, () => true)),
  );
  add('DELETE', '/requests', clear);
  add('POST', '/requests/reset', clear);
  add('POST', '/requests/find', async (context) => {
    const { value } = await readFields(context);
    const request = new Fields(normalizeKeys(value, REQUEST));
    const checks = compileChecks(request, findFolders(admin));
    const found = await findEntries(context, (entry) => {
      const view = toRequestView(entry);
      return checks.every((check) => check.passes(view));
    });
    return sendJson(context, found);
  });
  add('GET', '/requests/find', async (context) => {
    const guid = parseGuid(context.req.query('mappingGuid') ?? '');
    if (!guid) return sendStatus(context, 400, '"mappingGuid" must be a GUID.');
    return sendJson(context, await findEntries(context, ({ mapping }) => mapping?.id === guid));
  });
  add('GET', `/requests/${GUID_PARAM}`, async (context) => {
    const entry = await findEntry(context);
    return entry ? sendJson(context, entry) : sendStatus(context, 404, 'Request not found');
  });
  add('DELETE', `/requests/${GUID_PARAM}`, async (context) => {
    if (!(await findEntry(context))) return sendStatus(context, 404, 'Request not found');
    await store.removeEntries(context.var.sandbox, new Set([readGuidParam(context)]));
    return sendStatus(context, 200, 'Request removed');
  });
}
