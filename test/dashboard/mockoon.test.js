import { expect, test } from 'vitest';
import { useChromium } from '../support/browser.js';
import { startCli } from '../support/cli.js';
import { environment, environmentFile, route } from '../support/mockoon.js';

const open = useChromium();

test("State lists an environment's routes, and switches one off until a reset", async () => {
  const file = environmentFile(environment([route('GET books/:id', 'a book')]));
  const mock = await startCli(['mock', file]);
  const page = await open(`${mock.url}/__admin/ui#state`);
  await page.getByRole('option').filter({ hasText: 'GET /books/{id}' }).click();
  await page.getByRole('button', { name: 'Delete', exact: true }).click();
  await page.getByText('The stub is deleted').waitFor();
  expect((await mock.send('/books/1')).status).toBe(404);
  await mock.send('/__admin/reset', { method: 'POST' });
  expect((await mock.send('/books/1')).text).toBe('a book');
});
