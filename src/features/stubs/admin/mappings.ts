import type { Context } from 'hono';
import { encodeUtf8 } from '../../../base/bytes.ts';
import { Fields, MappingError } from '../../../base/fields.ts';
import { InputError } from '../../../base/input-error.ts';
import { asObject, stringifyJson } from '../../../base/json.ts';
import { Problem } from '../../../core/http/problem.ts';
import {
  type Admin,
  type Env,
  noContent,
  readBytes,
  sendJson,
} from '../../../core/pipeline/admin.ts';
import { readJournal } from '../../../core/pipeline/journal-entry.ts';
import { isUuid } from '../formats/wiremock/compile.ts';
import { hasSyntaxError, parseMappings } from '../formats/wiremock/mapping-text.ts';
import { compileMatcher } from '../matching/matchers.ts';
import type { Stub } from '../stub.ts';
import { parseStubFile, type StubFile } from '../stub-file.ts';
import type { StubRow } from '../tables.ts';
import type { StubAdminContext } from './context.ts';

type Request = Context<Env>;

export const ok = (context: Context): Response => context.body(null, 200);

async function mappingTextOf(context: Context): Promise<StubFile> {
  const bytes = await readBytes(context);
  try {
    const text = parseStubFile('body', bytes.length > 0 ? bytes : encodeUtf8('{}'));
    if (hasSyntaxError(text)) throw new InputError('body: not valid JSON.');
    return text;
  } catch (error) {
    throw error instanceof InputError ? new MappingError([], error.message) : error;
  }
}

export const fieldsOf = async (context: Context): Promise<Fields> =>
  new Fields((await mappingTextOf(context)).document.value);

export function idIn(context: Context): string {
  const id = context.req.param('id') ?? '';
  if (!isUuid(id)) throw new Problem('MALFORMED_BODY', `${id} is not a UUID.`);
  return id;
}

const noSuchStub = (id: string): Problem => new Problem('NOT_FOUND', `There is no stub ${id}.`);
const rowsIn = (text: StubFile, id?: string): StubRow[] =>
  parseMappings(text, () => id ?? crypto.randomUUID()).map(({ row }) => ({ ...row, order: 0 }));

export function addMappingRoutes(
  app: Admin,
  { store, stubs: { catalog } }: StubAdminContext,
): void {
  const listed = (context: Request): Promise<Stub[]> =>
    store.read(context.var.sandbox, (state) => catalog.index(state).all);
  const sendAll = (context: Context, stubs: Stub[], total = stubs.length): Response =>
    sendJson(context, { mappings: stubs.map(({ row }) => row.mapping), meta: { total } });

  async function create(context: Request): Promise<Response> {
    const text = await mappingTextOf(context);
    if (asObject(text.document.value).mappings)
      throw new MappingError(['mappings'], 'Post several mappings to /__admin/mappings/import');
    const [row] = rowsIn(text) as [StubRow];
    const refuseTaken = (stubs: { get(id: string): unknown }): StubRow[] =>
      stubs.get(row.mapping.id)
        ? new Fields({}).fail('id', `The id ${row.mapping.id} is taken`)
        : [row];
    await catalog.put(context.var.sandbox, [row], {
      select: refuseTaken,
      isStrict: context.req.query('strict') === 'true',
    });
    return sendJson(context, row.mapping, 201);
  }

  async function edit(context: Request, givenId?: string): Promise<StubRow> {
    const [given] = rowsIn(await mappingTextOf(context), givenId) as [StubRow];
    const id = givenId ?? given.mapping.id;
    const row = { ...given, mapping: { ...given.mapping, id, uuid: id } };
    await catalog.put(context.var.sandbox, [row], {
      select: (stubs) => {
        if (!stubs.get(id)) throw noSuchStub(id);
        return [row];
      },
    });
    return row;
  }

  async function metadataTest(context: Request): Promise<(stub: Stub) => boolean> {
    const matcher = compileMatcher(await fieldsOf(context));
    return ({ row }) =>
      row.mapping.metadata !== undefined && matcher(stringifyJson(row.mapping.metadata));
  }

  async function unusedTest(context: Request): Promise<(stub: Stub) => boolean> {
    const used = new Set(
      (await readJournal(store, context.var.sandbox)).map(({ mapping }) => mapping?.id),
    );
    return ({ id }) => !used.has(id);
  }

  async function reset(context: Request): Promise<Response> {
    await Promise.all([
      catalog.reset(context.var.sandbox),
      store.removeEntries(context.var.sandbox),
    ]);
    return ok(context);
  }

  async function list(context: Request): Promise<Response> {
    const [stubs, offset] = [await listed(context), Number(context.req.query('offset') ?? 0)];
    return sendAll(
      context,
      stubs.slice(offset, offset + Number(context.req.query('limit') ?? Infinity)),
      stubs.length,
    );
  }

  app.get('/mappings', list).get('/', list);
  app.post('/mappings', create).post('/mappings/new', create);
  app.delete('/mappings', (context) =>
    catalog.remove(context.var.sandbox, () => true).then(() => ok(context)),
  );
  app.post('/mappings/import', async (context) => {
    const text = await mappingTextOf(context);
    const { duplicatePolicy, deleteAllNotInImport } = asObject(
      asObject(text.document.value).importOptions,
    );
    // In an import the first mapping wins, so it goes in last.
    const rows = rowsIn(text).reverse();
    await catalog.put(context.var.sandbox, rows, {
      select: (stubs, draft) => {
        const imported = new Set(rows.map(({ mapping }) => mapping.id));
        for (const [id] of deleteAllNotInImport ? [...stubs.entries()] : [])
          if (!imported.has(id)) stubs.delete(draft, id);
        return rows.filter(({ mapping }) => duplicatePolicy !== 'IGNORE' || !stubs.get(mapping.id));
      },
    });
    return ok(context);
  });
  app.post('/mappings/reset', reset);
  app.post('/mappings/save', (context) =>
    catalog.save(context.var.sandbox).then(() => ok(context)),
  );
  app.post('/mappings/edit', (context) => edit(context).then(() => noContent(context)));
  app.post('/mappings/remove', async (context) => {
    const [{ mapping }] = rowsIn(await mappingTextOf(context)) as [StubRow];
    await catalog.remove(
      context.var.sandbox,
      ({ id, row }) =>
        id === mapping.id ||
        (row.format === undefined &&
          stringifyJson(row.mapping.request) === stringifyJson(mapping.request)),
    );
    return ok(context);
  });
  app.post('/mappings/find-by-metadata', async (context) =>
    sendAll(context, (await listed(context)).filter(await metadataTest(context))),
  );
  app.post('/mappings/remove-by-metadata', async (context) =>
    catalog.remove(context.var.sandbox, await metadataTest(context)).then(() => ok(context)),
  );
  app.get('/mappings/unmatched', async (context) =>
    sendAll(context, (await listed(context)).filter(await unusedTest(context))),
  );
  app.delete('/mappings/unmatched', async (context) =>
    catalog.remove(context.var.sandbox, await unusedTest(context)).then(() => ok(context)),
  );
  app.get('/mappings/:id', async (context) => {
    const stub = (await listed(context)).find(({ id }) => id === context.req.param('id'));
    if (!stub) throw noSuchStub(idIn(context));
    return sendJson(context, stub.row.mapping);
  });
  app.put('/mappings/:id', async (context) =>
    sendJson(context, (await edit(context, idIn(context))).mapping),
  );
  app.delete('/mappings/:id', async (context) => {
    const wanted = idIn(context);
    if ((await catalog.remove(context.var.sandbox, ({ id }) => id === wanted)) === 0)
      throw noSuchStub(wanted);
    return sendJson(context, {});
  });
}
