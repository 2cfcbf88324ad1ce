import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { typeOfFile } from '../http/media-type.ts';
import { createRequest, type HeaderList } from '../http/message.ts';
import { Problem } from '../http/problem.ts';
import { Rows } from '../resources/collection.ts';
import { readJournal, redactEntry } from '../stubs/journal.ts';
import { RequestView } from '../stubs/matching/request-view.ts';
import { toRecorded } from '../stubs/recording.ts';
import { FILES } from '../stubs/tables.ts';
import type { AdminParts } from './app.ts';
import { type Admin, sendJson } from './context.ts';

const POLICY =
  "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";
const FILES_BY_PATH = { '/ui': 'index.html', '/ui/app.js': 'app.js', '/ui/app.css': 'app.css' };
const LONGEST_SHOWN = 100_000;

/** The page and its script hold no data, so a browser may fetch them before it has the token. */
export const isDashboardFile = (path: string): boolean => Object.hasOwn(FILES_BY_PATH, path.replace('/__admin', ''));

const readBuilt = (name: string): string =>
  readFileSync(join(dirname(createRequire(import.meta.url).resolve('apimock/package.json')), 'dist/ui', name), 'utf8');

function shown(
  headers: HeaderList,
  base64: string,
  isPartial = false,
): { text: string; isWhole: boolean; size: number } {
  const { bytes } = new RequestView(createRequest('GET', '/', headers, Buffer.from(base64, 'base64')));
  const isText = !isPartial && isUtf8(bytes);
  const text = isText ? bytes.toString('utf8', 0, LONGEST_SHOWN) : '';
  return { text, isWhole: isText && bytes.length <= LONGEST_SHOWN, size: bytes.length };
}

export function addDashboardRoutes(app: Admin, { store, database, contract, stubs: { catalog } }: AdminParts): void {
  // Scripts ask for the root to see whether WireMock is up, and get its list of mappings.
  app.get('/', async (context, next) =>
    context.req.header('accept')?.includes('html') ? context.redirect('/__admin/ui') : next(),
  );
  for (const [path, name] of Object.entries(FILES_BY_PATH)) {
    app.get(path, (context) =>
      context.body(readBuilt(name), 200, {
        'content-type': `${typeOfFile(name)}; charset=utf-8`,
        'content-security-policy': POLICY,
      }),
    );
  }

  app.get('/ui/collections', async (context) => {
    const collections = [...(database?.model.collections.values() ?? [])];
    return sendJson(
      context,
      await store.read(context.var.sandbox, (state) =>
        collections.map((collection) => ({ name: collection.name, size: new Rows(collection, state).size })),
      ),
    );
  });
  app.get('/ui/traffic', async (context) => {
    const entries = await readJournal(store, context.var.sandbox, Number(context.req.query('last')) || undefined);
    const exchanges = entries.map(({ request, reply, mapping, ...rest }) => ({
      ...rest,
      stub: mapping && (mapping.name ?? mapping.id),
      request: {
        method: request.method,
        target: request.target,
        headers: request.headers,
        ...shown(request.headers, request.body),
      },
      reply: { status: reply.status, headers: reply.headers, ...shown(reply.headers, reply.body, reply.isPartial) },
    }));
    return sendJson(context, { exchanges });
  });
  app.post('/ui/traffic/:id/stub', async (context) => {
    const entry = (await readJournal(store, context.var.sandbox)).find(({ id }) => id === context.req.param('id'));
    if (!entry) throw new Problem('NOT_FOUND', 'The journal no longer has this exchange.');
    const recorded = toRecorded(redactEntry(entry, contract()), {});
    if (typeof recorded === 'string') throw new Problem('UNPROCESSABLE_ENTITY', recorded);
    const { mapping, file } = recorded;
    if (file)
      await store.write(context.var.sandbox, (draft) => draft.set(FILES, file.name, file.bytes.toString('base64')));
    await catalog.put(context.var.sandbox, [{ mapping, order: 0 }]);
    return sendJson(context, mapping, 201);
  });
}
