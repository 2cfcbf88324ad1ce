import type { Context } from 'hono';
import { Problem } from '../../core/http/problem.ts';
import { type Admin, type Env, noContent, readBody, sendJson } from '../../core/pipeline/admin.ts';
import type { FeatureContext } from '../../core/pipeline/feature.ts';
import { HANDLER_STATE } from '../../core/store/handler-state.ts';
import { collectionContent, Rows } from './collection.ts';
import type { Database } from './database.ts';

export function addStateRoutes(
  app: Admin,
  { store }: FeatureContext,
  opened: Database | undefined,
): void {
  function database(): Database {
    if (opened) return opened;
    throw new Problem(
      'NOT_FOUND',
      'This server keeps no rows. Start the mock with --stateful or --data.',
    );
  }

  async function reset(context: Context<Env>): Promise<Response> {
    const { sandbox } = context.var;
    await store.write(sandbox, (draft) => draft.clear(HANDLER_STATE));
    await opened?.reset(sandbox);
    return noContent(context);
  }

  const replace = (isWhole: boolean) => async (context: Context<Env>) =>
    database()
      .replace(context.var.sandbox, await readBody(context), isWhole)
      .then(() => noContent(context));

  app.get('/ui/collections', async (context) => {
    const collections = [...(opened?.model.collections.values() ?? [])];
    const sizes = await store.read(context.var.sandbox, (state) =>
      collections.map((collection) => ({
        name: collection.name,
        size: new Rows(collection, state).size,
      })),
    );
    return sendJson(context, sizes);
  });
  app.get('/state', async (context) =>
    sendJson(context, await database().contents(context.var.sandbox)),
  );
  app.put('/state', replace(true)).patch('/state', replace(false));
  app.delete('/state', reset).post('/state/reset', reset);
  app.delete('/state/:name', async (context) => {
    await database().reset(context.var.sandbox, context.req.param('name'));
    return noContent(context);
  });
  app.get('/state/:name', async (context) => {
    const collection = database().collectionNamed(context.req.param('name'));
    return sendJson(
      context,
      await database().read(context.var.sandbox, (state) => collectionContent(collection, state)),
    );
  });
  app.put('/state/:name', async (context) => {
    const { name } = database().collectionNamed(context.req.param('name'));
    await database().replace(context.var.sandbox, { [name]: await readBody(context) }, false);
    return noContent(context);
  });
}
