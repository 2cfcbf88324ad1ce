import { stringifyJson } from '../../../base/json.ts';
import { type Admin, noContent } from '../../../core/pipeline/admin.ts';
import { readClose } from '../websocket-script.ts';
import type { StubAdminContext } from './context.ts';
import { readFields } from './http.ts';

/** Adds the route that sends a message to open WebSockets, or closes them. */
export function addWebSocketRoutes(app: Admin, { stubs: { webSockets } }: StubAdminContext): void {
  app.post('/websockets/messages', async (context) => {
    const fields = await readFields(context);
    const { message } = fields.allow(['message', 'path', 'stubId', 'close']).value;
    const isText = message === undefined || typeof message === 'string';
    await webSockets.push({
      sandbox: context.var.sandbox,
      message: isText ? message : stringifyJson(message),
      path: fields.text('path'),
      stubId: fields.text('stubId'),
      close: readClose(fields.object('close')),
    });
    return noContent(context);
  });
}
