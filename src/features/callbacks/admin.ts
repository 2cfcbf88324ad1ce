import { asObject } from '../../base/json.ts';
import { didYouMean } from '../../base/nearest.ts';
import { Problem } from '../../core/http/problem.ts';
import { type Admin, readBody, sendJson } from '../../core/pipeline/admin.ts';
import type { FeatureContext } from '../../core/pipeline/feature.ts';
import { deliver } from './callbacks.ts';

export function addWebhookRoutes(app: Admin, { contract, outgoing }: FeatureContext): void {
  const listWebhooks = () => contract().apis.flatMap((api) => api.webhooks?.() ?? []);

  app.get('/webhooks', (context) => {
    const webhooks = listWebhooks().map(({ name, method, summary }) => ({ name, method, summary }));
    return sendJson(context, { webhooks });
  });

  app.post('/webhooks/:name', async (context) => {
    const name = context.req.param('name');
    const webhooks = listWebhooks();
    const webhook = webhooks.find((candidate) => candidate.name === name);
    if (!webhook) {
      const names = webhooks.map((candidate) => candidate.name);
      throw new Problem(
        'NOT_FOUND',
        `The spec has no webhook "${name}".${didYouMean(name, names)}`,
      );
    }
    const { url, body } = asObject(await readBody(context));
    if (typeof url !== 'string') {
      throw new Problem(
        'UNPROCESSABLE_ENTITY',
        'The body needs a target "url", as in {"url": "http://localhost:3000/hook"}.',
      );
    }
    const { status } = await deliver(outgoing, webhook, url, asObject(body), context.var.sandbox);
    return sendJson(context, { status });
  });
}
