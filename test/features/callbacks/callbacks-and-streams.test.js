import { expect, test, vi } from 'vitest';
import { backend } from '../../support/http.js';
import { mockOf } from '../../support/server.js';
import { api, DONE, integer, json, object, string } from '../../support/specs.js';

const event = {
  requestBody: json(
    object(
      {
        jobId: integer,
        reference: string,
        data: object({ state: { const: 'done' }, reference: string }),
      },
      ['jobId'],
    ),
  ),
  responses: DONE,
};
const post = {
  requestBody: json(object({ notify: string, reference: string })),
  responses: { 202: json(object({ id: integer }), { example: { id: 41 } }) },
  callbacks: { finished: { '{$request.body#/notify}/jobs/{$response.body#/id}': { post: event } } },
};
const SPEC = api(
  { '/jobs': { post } },
  { openapi: '3.1.0', webhooks: { jobDone: { post: event } } },
);

test("a callback follows the response, with the request's correlation fields", async () => {
  const { url, seen } = await backend(() => 'ok');
  const mock = await mockOf(SPEC);
  await mock.send('/jobs', { json: { reference: 'no callback wanted' } });
  await mock.send('/jobs', { json: { notify: url, reference: 'r-7' } });
  await vi.waitFor(() =>
    expect(mock.messages).toEqual([
      expect.stringContaining('"finished" of POST /jobs was answered with 200'),
    ]),
  );
  expect(seen).toMatchObject([{ method: 'POST', url: '/jobs/41' }]);
  expect(JSON.parse(seen[0].body)).toEqual({
    jobId: 41,
    reference: 'r-7',
    data: { state: 'done', reference: 'r-7' },
  });
});

test('a target that is not a loopback name needs --allow-target', async () => {
  const { url, seen } = await backend(() => 'ok');
  // This spelling reaches our own server, but the rule does not recognize it as loopback.
  const notify = url.replace('127.0.0.1', '0.0.0.0');
  const closed = await mockOf(SPEC);
  await closed.send('/jobs', { json: { notify } });
  await vi.waitFor(() =>
    expect(closed.messages).toEqual([expect.stringContaining('--allow-target 0.0.0.0')]),
  );
  expect((await closed.send('/__admin/webhooks/jobDone', { json: { url: notify } })).status).toBe(
    403,
  );
  expect(seen).toEqual([]);
  await (await mockOf(SPEC, { allowTarget: '0.0.0.0' })).send('/jobs', { json: { notify } });
  await vi.waitFor(() => expect(seen).toHaveLength(1));
});

test('an admin route fires a webhook', async () => {
  const { url, seen } = await backend(() => 'ok');
  const mock = await mockOf(SPEC);
  expect(
    (
      await mock.send('/__admin/webhooks/jobDone', {
        json: { url: `${url}/hook`, body: { jobId: 5 } },
      })
    ).json,
  ).toEqual({ status: 200 });
  expect([seen[0].url, JSON.parse(seen[0].body)]).toMatchObject([
    '/hook',
    { jobId: 5, data: { state: 'done' } },
  ]);
  expect((await mock.send('/__admin/webhooks/jobDon', { json: { url } })).json.detail).toContain(
    'Did you mean jobDone?',
  );
});

test('events are valid, and the first arrives before the last is sent', async () => {
  const data = {
    ...string,
    contentMediaType: 'application/json',
    contentSchema: object({ n: { const: 1 } }),
  };
  const content = {
    'text/event-stream': { itemSchema: object({ event: { const: 'tick' }, data }) },
  };
  const mock = await mockOf(
    api({ '/': { get: { responses: { 200: { content } } } } }, { openapi: '3.2.0' }),
  );
  const chunks = [];
  for await (const chunk of (await fetch(mock.url)).body)
    chunks.push(Buffer.from(chunk).toString());
  expect(chunks.join('')).toBe('event: tick\ndata: {"n":1}\n\n'.repeat(5));
  expect(chunks.length).toBeGreaterThan(1);
});
