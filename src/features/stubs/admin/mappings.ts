import { MappingError } from '../../../base/fields.ts';
import { asObject, stringifyJson } from '../../../base/json.ts';
import { Problem } from '../../../core/http/problem.ts';
import { type Admin, noContent, sendJson } from '../../../core/pipeline/admin.ts';
import { readJournal } from '../../../core/pipeline/journal-entry.ts';
import { parseMappings } from '../formats/wiremock/mapping-text.ts';
import { compileMatcher } from '../matching/matchers.ts';
import type { Stub } from '../stub.ts';
import type { StubFile } from '../stub-file.ts';
import type { StubRow } from '../tables.ts';
import type { StubAdminContext } from './context.ts';
import {
  createRefusal,
  type RouteContext,
  readBody,
  readFields,
  readIdParam,
  sendOk,
} from './http.ts';

type StubFilter = (stub: Stub) => boolean;

const ID_TAKEN = 109;

const stubNotFound = (id: string): Problem => new Problem('NOT_FOUND', `There is no stub ${id}.`);

function parseRows(body: StubFile, defaultId?: string): StubRow[] {
  const parsed = parseMappings(body, () => defaultId ?? crypto.randomUUID());
  // The catalog sets the order when it stores a row.
  return parsed.map(({ row }) => ({ ...row, order: 0 }));
}

function sendMappings(context: RouteContext, stubs: Stub[], total = stubs.length): Response {
  return sendJson(context, { mappings: stubs.map(({ row }) => row.mapping), meta: { total } });
}

async function readMetadataFilter(context: RouteContext): Promise<StubFilter> {
  const matcher = compileMatcher(await readFields(context));
  return ({ row: { mapping } }) =>
    mapping.metadata !== undefined && matcher(stringifyJson(mapping.metadata));
}

export function addMappingRoutes(
  app: Admin,
  { store, stubs: { catalog } }: StubAdminContext,
): void {
  function readStubs(context: RouteContext): Promise<Stub[]> {
    return store.read(context.var.sandbox, (state) => catalog.index(state).all);
  }

  /** The Java client writes every UUID in lower case, whatever the stub's file says. */
  async function findStub(context: RouteContext): Promise<Stub> {
    const id = readIdParam(context);
    const stubs = await readStubs(context);
    const stub = stubs.find((other) => other.id.toLowerCase() === id.toLowerCase());
    if (!stub) throw stubNotFound(id);
    return stub;
  }

  async function list(context: RouteContext): Promise<Response> {
    const stubs = await readStubs(context);
    const offset = Number(context.req.query('offset') ?? 0);
    const limit = Number(context.req.query('limit') ?? Infinity);
    return sendMappings(context, stubs.slice(offset, offset + limit), stubs.length);
  }

  async function create(context: RouteContext): Promise<Response> {
    const body = await readBody(context);
    if (asObject(body.document.value).mappings) {
      throw new MappingError(['mappings'], 'Post several mappings to /__admin/mappings/import');
    }
    const [row] = parseRows(body) as [StubRow];
    const { id } = row.mapping;
    await catalog.put(context.var.sandbox, [row], {
      isStrict: context.req.query('strict') === 'true',
      select: (stubs) => {
        if (stubs.get(id)) throw createRefusal(ID_TAKEN, 'id', `The id ${id} is taken`);
        return [row];
      },
    });
    return sendJson(context, row.mapping, 201);
  }

  /** An id in the path wins over one in the body. */
  async function edit(context: RouteContext, pathId?: string): Promise<StubRow> {
    const [given] = parseRows(await readBody(context), pathId) as [StubRow];
    const id = pathId ?? given.mapping.id;
    const row = { ...given, mapping: { ...given.mapping, id, uuid: id } };
    await catalog.put(context.var.sandbox, [row], {
      select: (stubs) => {
        if (!stubs.get(id)) throw stubNotFound(id);
        return [row];
      },
    });
    return row;
  }

  async function importAll(context: RouteContext): Promise<Response> {
    const body = await readBody(context);
    const { importOptions } = asObject(body.document.value);
    const { duplicatePolicy, deleteAllNotInImport } = asObject(importOptions);
    // In an import the first mapping wins, so it is added last.
    const rows = parseRows(body).reverse();
    await catalog.put(context.var.sandbox, rows, {
      select: (stubs, draft) => {
        if (deleteAllNotInImport) {
          const importedIds = new Set(rows.map(({ mapping }) => mapping.id));
          for (const [id] of [...stubs.entries()]) {
            if (!importedIds.has(id)) stubs.delete(draft, id);
          }
        }
        if (duplicatePolicy !== 'IGNORE') return rows;
        return rows.filter(({ mapping }) => !stubs.get(mapping.id));
      },
    });
    return sendOk(context);
  }

  async function remove(context: RouteContext, filter: StubFilter): Promise<Response> {
    const { sandbox } = context.var;
    const removed = (await readStubs(context)).filter(filter);
    await catalog.remove(sandbox, filter);
    for (const { id } of removed) catalog.unsave(sandbox, id);
    return sendOk(context);
  }

  /** Finds the stubs that answered none of the requests in the journal. */
  async function createUnusedFilter(context: RouteContext): Promise<StubFilter> {
    const entries = await readJournal(store, context.var.sandbox);
    const usedIds = new Set(entries.map(({ mapping }) => mapping?.id));
    return ({ id }) => !usedIds.has(id);
  }

  app.get('/', list);
  app.get('/mappings', list);
  app.post('/mappings', create);
  app.post('/mappings/new', create);
  // Test suites call this between tests, so it leaves even the files of persistent stubs.
  app.delete('/mappings', async (context) => {
    await catalog.remove(context.var.sandbox, () => true);
    return sendOk(context);
  });
  app.post('/mappings/import', importAll);
  app.post('/mappings/reset', async (context) => {
    const { sandbox } = context.var;
    await Promise.all([catalog.reset(sandbox), store.removeEntries(sandbox)]);
    return sendOk(context);
  });
  app.post('/mappings/save', async (context) => {
    await catalog.save(context.var.sandbox);
    return sendOk(context);
  });
  app.post('/mappings/edit', async (context) => {
    await edit(context);
    return noContent(context);
  });
  app.post('/mappings/remove', async (context) => {
    const [{ mapping }] = parseRows(await readBody(context)) as [StubRow];
    const request = stringifyJson(mapping.request);
    // Only WireMock's own mappings have a `request` to compare.
    const hasSameRequest = (row: StubRow): boolean =>
      row.format === undefined && stringifyJson(row.mapping.request) === request;
    return remove(context, ({ id, row }) => id === mapping.id || hasSameRequest(row));
  });
  app.post('/mappings/find-by-metadata', async (context) => {
    const stubs = await readStubs(context);
    return sendMappings(context, stubs.filter(await readMetadataFilter(context)));
  });
  app.post('/mappings/remove-by-metadata', async (context) =>
    remove(context, await readMetadataFilter(context)),
  );
  app.get('/mappings/unmatched', async (context) => {
    const stubs = await readStubs(context);
    return sendMappings(context, stubs.filter(await createUnusedFilter(context)));
  });
  app.delete('/mappings/unmatched', async (context) =>
    remove(context, await createUnusedFilter(context)),
  );
  app.get('/mappings/:id', async (context) => {
    const stub = await findStub(context);
    return sendJson(context, stub.row.mapping);
  });
  app.put('/mappings/:id', async (context) => {
    const { id } = await findStub(context);
    const row = await edit(context, id);
    return sendJson(context, row.mapping);
  });
  app.delete('/mappings/:id', async (context) => {
    const { id } = await findStub(context);
    const removedCount = await catalog.remove(context.var.sandbox, (stub) => stub.id === id);
    if (removedCount === 0) throw stubNotFound(id);
    catalog.unsave(context.var.sandbox, id);
    return sendJson(context, {});
  });
}
