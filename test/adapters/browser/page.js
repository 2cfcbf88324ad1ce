// The core as a page would use it. browser.test.js bundles this file.
import { browserPlatform } from '../../../src/adapters/browser/platform.ts';
import { createFetchAdapter } from '../../../src/adapters/fetch/fetch.ts';
import { resolveOptions } from '../../../src/app/options/options.ts';
import { createService } from '../../../src/app/service.ts';
import { usePlatform } from '../../../src/core/platform/platform.ts';

usePlatform(browserPlatform);

globalThis.startMock = async (spec, given) => {
  const options = resolveOptions(
    Object.entries(given).map(([name, value]) => ({ name, value, label: name })),
  );
  const log = { info() {}, warn: console.error, error: console.error, exchange: undefined };
  return createFetchAdapter(await createService({ specs: [spec], options, log }));
};
