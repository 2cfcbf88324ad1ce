import type { Context } from 'hono';
import { HANDLER_STATE } from '../handlers/state.ts';
import { Problem } from '../http/problem.ts';
import { contentOf } from '../resources/collection.ts';
import type { Database } from '../resources/database.ts';
import type { AdminParts } from './app.ts';
import { type Admin, bodyOf, done, type Env, sendJson } from './context.ts';

export function addStateRoutes(app: Admin, parts: AdminParts): void {
  function database(): Database {
    if (parts.database) return parts.database;
    throw new Problem('NOT_FOUND', 'This server keeps no rows. Start the mock with --stateful or --data.');
  }

  async function reset(context: Context<Env>): Promise<Response> {
    const { sandbox } = context.var;
    await parts.store.write(sandbox, (draft) => draft.clear(HANDLER_STATE));
    await parts.database?.reset(sandbox);
    return done(context);
  }

  const replace = (isWhole: boolean) => async (context: Context<Env>) =>
    database()
      .replace(context.var.sandbox, await bodyOf(context), isWhole)
      .then(() => done(context));

  app.get('/state', async (context) => sendJson(context, await database().contents(context.var.sandbox)));
  app.put('/state', replace(true)).patch('/state', replace(false));
  app.delete('/state', reset).post('/state/reset', reset);
  app.delete('/state/:name', async (context) => {
    await database().reset(context.var.sandbox, context.req.param('name'));
    return done(context);
  });
  app.get('/state/:name', async (context) => {
    const collection = database().collectionNamed(context.req.param('name'));
    return sendJson(context, await database().read(context.var.sandbox, (state) => contentOf(collection, state)));
  });
  app.put('/state/:name', async (context) => {
    const { name } = database().collectionNamed(context.req.param('name'));
    await database().replace(context.var.sandbox, { [name]: await bodyOf(context) }, false);
    return done(context);
  });
}
