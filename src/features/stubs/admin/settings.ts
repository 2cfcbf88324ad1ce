import type { Context } from 'hono';
import { toBase64 } from '../../../base/bytes.ts';
import { asObject, stringifyJson } from '../../../base/json.ts';
import { fileMediaType } from '../../../core/http/media-type.ts';
import { Problem } from '../../../core/http/problem.ts';
import {
  type Admin,
  type Env,
  noContent,
  readBytes,
  sendJson,
} from '../../../core/pipeline/admin.ts';
import { compileGlobalDelay } from '../formats/wiremock/delays.ts';
import { FILES, SETTINGS } from '../tables.ts';
import { readClose } from '../websocket-script.ts';
import type { StubAdminContext } from './context.ts';
import { fieldsOf, ok } from './mappings.ts';

/** Settings, body files and messages for WebSockets. */
export function addSettingRoutes(
  app: Admin,
  { store, stubs: { catalog, webSockets } }: StubAdminContext,
): void {
  async function update(context: Context<Env>): Promise<Response> {
    const { value } = (await fieldsOf(context)).allow([
      'fixedDelay',
      'delayDistribution',
      'extended',
      'proxyPassThrough',
    ]);
    compileGlobalDelay(value);
    await store.write(context.var.sandbox, (draft) => draft.set(SETTINGS, 'global', value));
    return ok(context);
  }

  app.get('/settings', async (context) =>
    sendJson(context, {
      settings: await store.read(
        context.var.sandbox,
        (state) => state.rows(SETTINGS).get('global') ?? {},
      ),
    }),
  );
  app.on(['POST', 'PUT'], '/settings', update);
  app.on(['POST', 'PUT', 'PATCH'], '/settings/extended', async (context) => {
    const { value } = await fieldsOf(context);
    await store.write(context.var.sandbox, (draft) => {
      const settings = draft.rows(SETTINGS).get('global');
      draft.set(SETTINGS, 'global', {
        ...settings,
        extended: { ...asObject(settings?.extended), ...asObject(value.extended ?? value) },
      });
    });
    return ok(context);
  });

  const putFile = (context: Context<Env>, content: string | null) =>
    store
      .write(context.var.sandbox, (draft) =>
        draft.set(FILES, context.req.param('name') as string, content),
      )
      .then(() => ok(context));
  app.get('/files', async (context) =>
    sendJson(context, await store.read(context.var.sandbox, (state) => catalog.listFiles(state))),
  );
  app.get('/files/:name{.+}', async (context) => {
    const name = context.req.param('name');
    const file = await store.read(context.var.sandbox, (state) => catalog.readFile(state, name));
    if (!file) throw new Problem('NOT_FOUND', `There is no file ${name}.`);
    // A page among the files must not run with the admin API's origin.
    return context.body(new Uint8Array(file), 200, {
      'content-type': fileMediaType(name),
      'content-security-policy': 'sandbox',
    });
  });
  app.put('/files/:name{.+}', async (context) =>
    putFile(context, toBase64(await readBytes(context))),
  );
  app.delete('/files/:name{.+}', (context) => putFile(context, null));

  app.post('/websockets/messages', async (context) => {
    const fields = (await fieldsOf(context)).allow(['message', 'path', 'stubId', 'close']);
    const { message } = fields.value;
    const text =
      message === undefined || typeof message === 'string' ? message : stringifyJson(message);
    await webSockets.push({
      sandbox: context.var.sandbox,
      message: text,
      path: fields.text('path'),
      stubId: fields.text('stubId'),
      close: readClose(fields.object('close')),
    });
    return noContent(context);
  });

  for (const path of ['/docs/*', '/recorder', '/certs/*']) {
    app.get(path, () => {
      throw new Problem(
        'NOT_FOUND',
        "WireMock's own pages and its certificate authority are not part of apimock.",
      );
    });
  }
}
