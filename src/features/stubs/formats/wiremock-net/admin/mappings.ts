import { Fields } from '../../../../../base/fields.ts';
import { asObject, type JsonObject } from '../../../../../base/json.ts';
import { sendJson } from '../../../../../core/pipeline/admin.ts';
import { DEFAULT_SANDBOX } from '../../../../../core/store/store.ts';
import type { StubAdminContext } from '../../../admin/context.ts';
import { type RouteContext, readBody } from '../../../admin/http.ts';
import { NET_FORMAT } from '../../../net-files.ts';
import { STUBS, type StubRow } from '../../../tables.ts';
import { wireMock } from '../../wiremock/format.ts';
import { readMatcherGroup } from '../matching/request.ts';
import { parseGuid } from '../rows.ts';
import { resetScenarios } from '../scenarios.ts';
import { lookUp, toText } from '../templates/values.ts';
import { type AddRoute, GUID_PARAM, type Handler, readGuidParam, sendStatus } from './http.ts';
import { putMappings } from './put-mappings.ts';

/** A stub of another format is shown by its id and name alone. */
function toModel({ format, mapping: { id, name, ...model } }: StubRow): JsonObject {
  if (format !== NET_FORMAT) return { Guid: id, Title: name, Request: {}, Response: {} };
  const request = new Fields(model.Request);
  const Path = readMatcherGroup(request, 'Path')?.value;
  const Url = readMatcherGroup(request, 'Url')?.value;
  return { Guid: id, ...model, Request: { ...asObject(model.Request), Path, Url } };
}

/** WireMock.Net has no route for a mapping that is sent with another Content-Type. */
function requiringJson(handler: Handler): Handler {
  return async (context, next) => {
    if (/^application\/json\b/i.test(context.req.header('content-type') ?? '')) {
      return handler(context, next);
    }
    const help = 'Send the mapping with "Content-Type: application/json".';
    return sendJson(context, { Status: 'No matching mapping found', Error: help }, 404);
  };
}

export function addMappingRoutes(add: AddRoute, admin: StubAdminContext): void {
  const { store, contract } = admin;
  const { catalog } = admin.stubs;
  const onePath = `/mappings/${GUID_PARAM}`;
  const sendNotFound = (context: RouteContext) => sendStatus(context, 404, 'Mapping not found');

  function findRow(context: RouteContext): Promise<StubRow | undefined> {
    const id = readGuidParam(context);
    return store.read(context.var.sandbox, (state) => catalog.rows(state).get(id));
  }

  async function removeAll(sandbox: string): Promise<void> {
    await catalog.remove(sandbox, () => true);
    await store.write(sandbox, resetScenarios);
  }

  async function reloadFiles(sandbox: string): Promise<void> {
    // All sandboxes share the files, so a named one only gets back those that were read before.
    if (sandbox === DEFAULT_SANDBOX) await catalog.load(contract());
    const ids = catalog.listWithResponses().map(({ stub }) => stub.id);
    await store.write(sandbox, (draft) => {
      for (const id of ids) draft.delete(STUBS, id);
    });
  }

  function setDisabled(IsDisabled: boolean): Handler {
    return async (context) => {
      const row = await findRow(context);
      if (row?.format !== NET_FORMAT) return sendNotFound(context);
      await catalog.put(context.var.sandbox, [{ ...row, mapping: { ...row.mapping, IsDisabled } }]);
      const message = IsDisabled ? 'Mapping disabled' : 'Mapping enabled';
      return sendStatus(context, 200, message, row.mapping.id);
    };
  }

  const create: Handler = async (context) => {
    const { document } = await readBody(context);
    const rows = await putMappings(admin, context.var.sandbox, [document.value].flat());
    if (rows.length !== 1) return sendStatus(context, 201, 'Mappings added');
    return sendStatus(context, 201, 'Mapping added', rows[0]?.mapping.id);
  };

  const replace: Handler = async (context) => {
    const { document } = await readBody(context);
    const id = readGuidParam(context);
    if (!id) return sendNotFound(context);
    await putMappings(admin, context.var.sandbox, [document.value], id);
    return sendStatus(context, 200, 'Mapping added or updated', id);
  };

  add('GET', '/mappings', async (context) => {
    const rows = await store.read(context.var.sandbox, (state) => [...catalog.rows(state)]);
    rows.sort((a, b) => (a.mapping.id < b.mapping.id ? -1 : 1));
    return sendJson(context, rows.map(toModel));
  });
  add('POST', '/mappings', requiringJson(create));
  add('POST', '/mappings/wiremock.org', async (context) => {
    const parsed = wireMock.read(await readBody(context), () => crypto.randomUUID());
    const rows = parsed.map(({ row }) => ({ ...row, order: 0 }));
    await catalog.put(context.var.sandbox, rows);
    if (rows.length !== 1) return sendStatus(context, 201, 'Mappings added');
    return sendStatus(context, 201, 'Mapping added', rows[0]?.mapping.id);
  });
  add('DELETE', '/mappings', async (context) => {
    const { value } = (await readBody(context)).document;
    if (!Array.isArray(value) && Object.keys(asObject(value)).length === 0) {
      await removeAll(context.var.sandbox);
      return sendStatus(context, 200, 'Mappings deleted');
    }
    const wanted = new Set([value].flat().map((item) => parseGuid(toText(lookUp(item, 'Guid')))));
    const removed: string[] = [];
    await catalog.remove(context.var.sandbox, ({ id }) => {
      if (wanted.has(id)) removed.push(id);
      return wanted.has(id);
    });
    const ids = [...new Set(removed)].join(', ');
    return sendStatus(context, 200, `Mappings deleted. Affected GUIDs: [${ids}]`);
  });
  add('POST', '/mappings/reset', async (context) => {
    await removeAll(context.var.sandbox);
    if (context.req.query('reloadStaticMappings')?.toLowerCase() !== 'true') {
      return sendStatus(context, 200, 'Mappings reset');
    }
    await reloadFiles(context.var.sandbox);
    return sendStatus(context, 200, 'Mappings reset and static mappings reloaded');
  });
  add('POST', '/mappings/reloadStaticMappings', async (context) => {
    await reloadFiles(context.var.sandbox);
    return sendStatus(context, 200, 'Static Mappings reloaded');
  });
  add('POST', '/mappings/save', async (context) => {
    if (admin.options.rootDir === undefined || context.var.sandbox !== DEFAULT_SANDBOX) {
      const message = 'Mappings are saved only with --root-dir, and not from a sandbox.';
      return sendStatus(context, 400, message);
    }
    await catalog.save(context.var.sandbox);
    return sendStatus(context, 200, 'Mappings saved to disk');
  });
  add('GET', onePath, async (context) => {
    const row = await findRow(context);
    return row ? sendJson(context, toModel(row)) : sendNotFound(context);
  });
  add('PUT', onePath, requiringJson(replace));
  add('DELETE', onePath, async (context) => {
    const guid = readGuidParam(context);
    const count = await catalog.remove(context.var.sandbox, ({ id }) => id === guid);
    return count > 0 ? sendStatus(context, 200, 'Mapping removed', guid) : sendNotFound(context);
  });
  add('PUT', `${onePath}/enable`, setDisabled(false));
  add('PUT', `${onePath}/disable`, setDisabled(true));
}
