import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { useChromium } from '../../support/browser.js';
import { BOOKSHOP } from '../../support/files.js';
import { backend } from '../../support/http.js';

const openPage = useChromium();

/** esbuild adds no polyfill, and fails on any import of a Node module. */
async function bundleForBrowser() {
  const entryPoints = [join(import.meta.dirname, 'page.js')];
  const { outputFiles } = await build({
    entryPoints,
    bundle: true,
    platform: 'browser',
    format: 'esm',
    write: false,
  });
  return outputFiles[0].text;
}

async function openMockPage() {
  const files = {
    '/': ['text/html', '<script type="module" src="/page.js"></script>'],
    '/page.js': ['text/javascript', await bundleForBrowser()],
    '/openapi.yaml': ['application/yaml', readFileSync(BOOKSHOP)],
  };
  const { url } = await backend((request, response) => {
    const [type, content] = files[request.url] ?? ['text/plain', ''];
    response.setHeader('content-type', `${type}; charset=utf-8`).end(content);
  });
  return openPage(url);
}

test('a stateful mock runs in Chromium, from a bundle with no polyfill', async () => {
  const page = await openMockPage();
  const seen = await page.evaluate(async () => {
    const { fetch } = await globalThis.startMock('openapi.yaml', { stateful: true, dynamic: true });
    const send = async (method, path, json) => {
      const response = await fetch(path, {
        method,
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify(json),
      });
      return { status: response.status, text: await response.text() };
    };
    const created = await send('POST', '/books', { title: 'Größe ✓' });
    const path = `/books/${JSON.parse(created.text).bookId}`;
    const template = {
      body: '{{request.query.name}} {{base64 "é"}}',
      transformers: ['response-template'],
    };
    await send('POST', '/__admin/mappings', {
      request: { urlPathPattern: '/hello|/hi' },
      response: template,
    });
    return {
      hasNode: typeof Buffer !== 'undefined' || typeof process !== 'undefined',
      read: await send('GET', path),
      invalid: await send('POST', '/books', { title: 5 }),
      deleted: await send('DELETE', path),
      gone: await send('GET', path),
      stubbed: await send('GET', '/hello?name=Zo%C3%AB'),
      journal: await send('GET', '/__admin/requests'),
      drift: await send('GET', '/__admin/drift'),
    };
  });
  expect(seen).toMatchObject({
    hasNode: false,
    read: { status: 200, text: expect.stringContaining('"title":"Größe ✓"') },
    invalid: { status: 422 },
    deleted: { status: 204 },
    gone: { status: 404 },
    stubbed: { text: 'Zoë w6k=' },
    journal: { text: expect.stringContaining('Größe ✓') },
    drift: { text: expect.stringContaining('"place":"body.title"') },
  });
});

test('an option that needs Node is refused in a browser, with that reason', async () => {
  const page = await openMockPage();
  await expect(
    page.evaluate(() => globalThis.startMock('openapi.yaml', { data: 'db.json' })),
  ).rejects.toThrow('It needs Node.js');
});
