import { asObject } from '../../../base/json.ts';
import { type Admin, sendJson } from '../../../core/pipeline/admin.ts';
import { compileGlobalDelay } from '../formats/wiremock/delays.ts';
import { SETTINGS } from '../tables.ts';
import type { StubAdminContext } from './context.ts';
import { readFields, sendOk } from './http.ts';

const SETTING_KEYS = ['fixedDelay', 'delayDistribution', 'extended', 'proxyPassThrough'];

export function addSettingRoutes(app: Admin, { store }: StubAdminContext): void {
  app.get('/settings', async (context) => {
    const settings = await store.read(context.var.sandbox, (state) =>
      state.rows(SETTINGS).get('global'),
    );
    return sendJson(context, { settings: settings ?? {} });
  });
  app.on(['POST', 'PUT'], '/settings', async (context) => {
    const fields = await readFields(context);
    const settings = fields.allow(SETTING_KEYS).value;
    // Compiling the delay refuses a bad one here, and not at each request.
    compileGlobalDelay(settings);
    await store.write(context.var.sandbox, (draft) => draft.set(SETTINGS, 'global', settings));
    return sendOk(context);
  });
  app.on(['POST', 'PUT', 'PATCH'], '/settings/extended', async (context) => {
    const { value } = await readFields(context);
    await store.write(context.var.sandbox, (draft) => {
      const settings = draft.rows(SETTINGS).get('global');
      const extended = { ...asObject(settings?.extended), ...asObject(value.extended ?? value) };
      draft.set(SETTINGS, 'global', { ...settings, extended });
    });
    return sendOk(context);
  });
}
