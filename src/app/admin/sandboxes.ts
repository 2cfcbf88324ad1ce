import { type Admin, noContent, sendJson } from '../../core/pipeline/admin.ts';
import type { Store } from '../../core/store/store.ts';
import { isNamed } from '../../core/store/store.ts';

export function addSandboxRoutes(app: Admin, store: Store): void {
  app.get('/sandboxes', async (context) => {
    const sandboxes = [...(await store.sandboxes())].map(([name, usedAt]) => ({
      name,
      lastUsed: new Date(usedAt),
    }));
    return sendJson(context, { sandboxes });
  });
  app.delete('/sandboxes', async (context) => {
    await Promise.all([...(await store.sandboxes()).keys()].map((name) => store.drop(name)));
    return noContent(context);
  });
  app.delete('/sandboxes/:name', async (context) => {
    if (isNamed(context.req.param('name'))) await store.drop(context.req.param('name'));
    return noContent(context);
  });
}
