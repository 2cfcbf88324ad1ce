import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { runCli } from '../../support/cli.js';
import { folderWith } from '../../support/files.js';
import { backend } from '../../support/http.js';
import {
  api,
  DONE,
  inPath,
  integer,
  json,
  listOf,
  object,
  ok,
  ref,
  string,
} from '../../support/specs.js';

const THING = object({ id: integer });
const ANY = { default: { description: 'Anything' } };
const reading = (rest) => ({ get: { responses: ANY, ...rest } });
const posting = (rest) => ({ post: { responses: ANY, ...rest } });
const deleting = (...names) => ({
  parameters: names.map((name) => inPath(name)),
  delete: { responses: ANY },
});

/**
 * `answers` has a status, a body and headers for each "METHOD target", or a function that answers.
 */
async function run(paths, answers, flags = [], rest = {}) {
  const upstream = await backend(({ method, url }, response) => {
    const answer = answers[`${method} ${url}`] ?? answers['*'] ?? [200];
    if (typeof answer === 'function') return void answer(response);
    const [status, body, headers] = answer;
    response
      .writeHead(status, { 'content-type': 'application/json', ...headers })
      .end(JSON.stringify(body));
  });
  const cwd = folderWith({ 'api.json': api(paths, rest) });
  const result = await runCli(['test', 'api.json', upstream.url, '--report', 'r.json', ...flags], {
    cwd,
  });
  const writes = upstream.seen.filter(({ method }) => method !== 'GET');
  return {
    ...result,
    calls: upstream.seen.map(({ method, url }) => `${method} ${url}`),
    writes: writes.map(({ method, url }) => `${method} ${url}`),
    bodies: writes.map(({ body }) => String(body)),
    report: () => JSON.parse(readFileSync(join(cwd, 'r.json'))),
  };
}

describe('with --allow-writes', () => {
  const HENS = { '/hens': { ...reading(), ...posting() }, '/hens/{id}': deleting('id') };
  const LISTED = { 'GET /hens': [200, [{ id: 3 }]] };

  test.each([
    ['its id', [201, { id: 8 }]],
    ['its id in an envelope', [200, { data: { id: 8 }, links: [{ id: 3 }] }]],
    ['Location', [201, undefined, { location: 'https://elsewhere.example/hens/8' }]],
    ['a relative Location', [201, undefined, { location: 'hens/8' }]],
  ])('it deletes the item that it made, known by %s', async (_, created) => {
    const { writes } = await run(HENS, { ...LISTED, 'POST /hens': created }, ['--allow-writes']);
    expect(writes).toEqual(['POST /hens', 'DELETE /hens/8']);
  });

  test.each([
    ['a refusal', [422, { id: 3 }]],
    ['no id', [201, { name: 'Dot' }]],
    ['the whole list', [200, [{ id: 3 }, { id: 8 }]]],
    ['only the ids of other things', [201, { barn: { id: 3 }, eggs: [{ id: 3 }] }]],
    ['the id of a job', [202, { id: 3 }]],
    ['a redirect to an item that exists', [303, undefined, { location: '/hens/3' }]],
  ])('it deletes nothing after %s', async (_, created) => {
    const { writes, stdout } = await run(HENS, { ...LISTED, 'POST /hens': created }, [
      '--allow-writes',
    ]);
    expect(writes).toEqual(['POST /hens']);
    expect(stdout).toContain(
      'DELETE /hens/{id}: it was skipped, because this run created no item for its path',
    );
  });

  test('a 200 is no creation where the spec has a 201', async () => {
    const paths = {
      ...HENS,
      '/hens': posting({ responses: { 201: { description: 'New' }, ...ANY } }),
    };
    expect(
      (await run(paths, { 'POST /hens': [200, { id: 3 }] }, ['--allow-writes'])).writes,
    ).toEqual(['POST /hens']);
  });

  test('it leaves alone other kinds of item, whole collections, settings and actions', async () => {
    const paths = {
      ...HENS,
      '/hens': { ...posting(), delete: { responses: DONE } },
      '/hens/{id}/eggs/{egg}': deleting('id', 'egg'),
      '/hens/{id}/feed': { parameters: [inPath('id')], ...posting() },
      '/barns/{id}': deleting('id'),
      '/barns/{id}/hens': { parameters: [inPath('id')], ...posting() },
      '/settings': { put: { responses: DONE }, ...posting() },
      '/hens/delete': posting(),
      '/shutdown': posting(),
      '/hens/feed_all': posting({ responses: { 201: { description: 'Fed' } } }),
      '/maintenance/cull-hens': posting(),
      '/notes': posting({ operationId: 'create_or_update_note' }),
    };
    const { writes } = await run(paths, { 'POST /hens': [201, { id: 8 }] }, ['--allow-writes']);
    expect(writes).toEqual(['POST /hens', 'POST /hens/8/feed', 'DELETE /hens/8']);
  });

  test('it finds a nested item under its own parent, and deletes from the inside out', async () => {
    const paths = {
      '/barns': posting(),
      '/barns/{barn}': deleting('barn'),
      '/barns/{name}/hens': { parameters: [inPath('name')], ...posting() },
      '/barns/{barn}/hens/{number}': deleting('barn', 'number'),
    };
    const answers = {
      'POST /barns': [201, { id: 1, name: 'red' }],
      'POST /barns/red/hens': [201, { id: 90, number: 2 }],
    };
    expect((await run(paths, answers, ['--allow-writes'])).writes.slice(2)).toEqual([
      'DELETE /barns/red/hens/2',
      'DELETE /barns/red',
    ]);
  });

  test("an example's id is never sent, because a server may overwrite that row", async () => {
    const taking = (required) => ({
      requestBody: json(object({ id: integer, colour: string }, required), {
        example: { id: 1, colour: 'red' },
      }),
    });
    const paths = {
      '/hens': posting(taking([])),
      '/barns': posting(taking(['id'])),
      '/hens/{id}': {
        parameters: [inPath('id', integer)],
        put: { ...taking(['id']), responses: ANY },
      },
    };
    const { bodies } = await run(paths, { '*': [201, { id: 8 }] }, ['--allow-writes']);
    expect(bodies).toEqual([
      '{"colour":"red"}',
      expect.stringMatching(/^{"id":2\d{9},/),
      '{"id":8,"colour":"red"}',
    ]);
  });

  test("nor is an example's name or natural key, by which a server may find an item that exists", async () => {
    const taking = (sku) => ({
      requestBody: json(object({ sku, name: string }, ['sku']), {
        example: { sku: 'ABC-123', name: 'Dot' },
      }),
    });
    const paths = {
      '/feeds': posting(taking({ ...string, pattern: '^[A-Z]{3}-\\d{3}$' })),
      '/feeds/{sku}': deleting('sku'),
      '/bins': posting(taking({ enum: ['ABC-123'] })),
      '/bins/{sku}': deleting('sku'),
    };
    const { writes, bodies } = await run(paths, {}, ['--allow-writes']);
    expect(writes).toEqual(['POST /feeds']);
    expect(bodies[0]).toMatch(/^{"sku":"(?!ABC-123)[A-Z]{3}-\d{3}","name":"apimock\d+"}$/);
  });

  test('a 200 with an item that was in the list before is no creation', async () => {
    const { writes } = await run(HENS, { ...LISTED, 'POST /hens': [200, { id: 3 }] }, [
      '--allow-writes',
    ]);
    expect(writes).toEqual(['POST /hens']);
  });

  test('an action on its own item is skipped if it is aimed at another', async () => {
    const requestBody = json(object({ barn_id: integer }, ['barn_id']));
    const paths = {
      '/hens': posting(),
      '/hens/{id}/restore': { parameters: [inPath('id')], ...posting({ requestBody }) },
    };
    const { writes, stdout } = await run(paths, { 'POST /hens': [201, { id: 8 }] }, [
      '--allow-writes',
    ]);
    expect([writes, stdout]).toEqual([
      ['POST /hens'],
      expect.stringContaining('its "barn_id" may name something'),
    ]);
  });

  test('--include calls an operation all the same, and a wrong name stops the run', async () => {
    const paths = {
      '/hens': reading(),
      '/hens/{id}': deleting('id'),
      '/reset': posting({ operationId: 'reset' }),
    };
    const including = (...names) =>
      run(paths, LISTED, ['--allow-writes', ...names.flatMap((name) => ['--include', name])]);
    expect((await including('reset', 'delete /hens/{id}')).writes).toEqual([
      'POST /reset',
      'DELETE /hens/3',
    ]);
    expect(await including('rest')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('Did you mean reset?'),
    });
    expect(await run(paths, LISTED, ['--include', 'reset'])).toMatchObject({ code: 2, writes: [] });
  });
});

describe('reaching operations', () => {
  const item = (name, rest, schema = string) => ({
    parameters: [inPath(name, schema)],
    ...reading(rest),
  });

  test('--param gives a path its value, and without it the reason names that flag', async () => {
    const paths = {
      '/health': reading(),
      '/coops/{label}': item('label', { responses: ok(THING) }),
    };
    const answers = { 'GET /health': [200], 'GET /coops/north': [200, { id: 1 }], '*': [404] };
    expect((await run(paths, answers, ['--param', 'label=north'])).calls).toContain(
      'GET /coops/north',
    );
    const { code, stdout } = await run(paths, answers);
    expect([code, stdout]).toEqual([
      0,
      expect.stringContaining('--param label=VALUE gives a real one'),
    ]);
  });

  test('a link leads to an operation, whatever their order', async () => {
    const links = {
      coop: {
        operationRef: '#/paths/~1coops~1{label}/get',
        parameters: { 'path.label': '$response.body#/home' },
      },
    };
    const paths = {
      '/coops/{label}': item('label'),
      '/farms/{farm}/owner': item('farm', { responses: { 200: { description: 'OK', links } } }),
      '/farms': reading(),
    };
    const answers = {
      'GET /farms': [200, [{ name: 'hill' }]],
      'GET /farms/hill/owner': [200, { home: 'north' }],
    };
    expect((await run(paths, answers)).calls).toEqual([
      'GET /farms',
      'GET /farms/hill/owner',
      'GET /coops/north',
    ]);
  });

  test('an item gives its owner too, and an empty list sends the run to the next parent', async () => {
    const under = (...names) => ({ parameters: names.map((name) => inPath(name)), ...reading() });
    const paths = {
      '/user/repos': reading(),
      '/repos/{owner}/{repo}/issues': under('owner', 'repo'),
      '/repos/{owner}/{repo}/issues/{index}': under('owner', 'repo', 'index'),
    };
    const answers = {
      'GET /user/repos': [
        200,
        ['empty', 'busy'].map((name) => ({ name, owner: { login: 'ann' } })),
      ],
      'GET /repos/ann/empty/issues': [200, []],
      'GET /repos/ann/busy/issues': [200, [{ id: 90, number: 2 }]],
    };
    expect((await run(paths, answers)).calls.at(-1)).toBe('GET /repos/ann/busy/issues/2');
  });

  test('a body gets the id of an item that is made later in the spec', async () => {
    const requestBody = json(object({ barn_id: integer }, ['barn_id']));
    const paths = { '/hens': posting({ requestBody }), '/barns': posting() };
    const { bodies } = await run(paths, { 'POST /barns': [201, { id: 7 }] }, ['--allow-writes']);
    expect(bodies.at(-1)).toBe('{"barn_id":7}');
  });

  test('--include calls only its operations and their lists, and --exclude wins', async () => {
    const paths = {
      '/hens': reading(),
      '/hens/{id}': item('id', { tags: ['birds'] }),
      '/ducks': reading({ tags: ['birds'] }),
      '/barns': reading(),
    };
    const flags = ['--include', 'tag:birds', '--exclude', 'GET /ducks', '--min-coverage', '100'];
    const { code, calls } = await run(paths, { 'GET /hens': [200, [{ id: 3 }]] }, flags);
    expect([code, calls]).toEqual([0, ['GET /hens', 'GET /hens/3']]);
  });

  test('a PUT makes an item under an unused name, and a rename is followed to its delete', async () => {
    const parameters = [inPath('name')];
    const paths = {
      '/coops/{name}': {
        parameters,
        put: { requestBody: json(object({})), responses: ANY },
        delete: { responses: ANY },
      },
      '/coops/{name}/rename': {
        parameters,
        ...posting({ requestBody: json(object({ new_name: string }, ['new_name'])) }),
      },
    };
    const { writes, bodies } = await run(paths, {}, ['--allow-writes']);
    expect(writes).toEqual([
      expect.stringMatching(/^PUT \/coops\/apimock\d+$/),
      `${writes[0].replace('PUT', 'POST')}/rename`,
      `DELETE /coops/${JSON.parse(bodies[1]).new_name}`,
    ]);
  });

  test('an item that is made under its parent is deleted at its own path', async () => {
    const responses = { 201: { description: 'New', ...json(ref('Team')) } };
    const paths = {
      '/orgs/{org}/teams': { parameters: [inPath('org')], ...posting({ responses }) },
      '/orgs': posting(),
      '/teams/{id}': { ...deleting('id'), ...reading({ responses: ok(ref('Team')) }) },
      '/orgs/{org}': deleting('org'),
    };
    const answers = {
      'POST /orgs': [201, { name: 'new' }],
      'POST /orgs/new/teams': [201, { id: 5 }],
    };
    const { writes } = await run(paths, answers, ['--allow-writes'], {
      components: { schemas: { Team: THING } },
    });
    expect(writes.slice(2)).toEqual(['DELETE /teams/5', 'DELETE /orgs/new']);
  });
});

describe('the verdict', () => {
  const PATHS = { '/health': reading(), '/hens': reading({ security: [{ key: [] }] }) };
  const SECURED = { components: { securitySchemes: { key: { type: 'http', scheme: 'bearer' } } } };
  const breakOff = (response) =>
    response.writeHead(200, { 'content-type': 'image/png' }).write('a', () => response.destroy());

  test.each([
    ['a documented 500', { 'GET /hens': [500] }, 'expected no server error, found 500'],
    [
      'a dropped connection',
      { 'GET /hens': (response) => response.destroy() },
      'expected an answer',
    ],
    ['a download that breaks off', { 'GET /hens': breakOff }, 'expected an answer'],
    ['404 to everything', { '*': [404] }, 'No operation succeeded'],
    [
      'a redirect from everything',
      { '*': [302, undefined, { location: '/login' }] },
      'No operation succeeded',
    ],
    ['a stale token beside a public route', { 'GET /hens': [401] }, 'refused the credentials'],
  ])('is a failure for %s', async (_, answers, cause) => {
    const result = await run(PATHS, answers, ['--header', 'Authorization: Bearer stale'], SECURED);
    expect(result).toMatchObject({ code: 1, stdout: expect.stringContaining(cause) });
  });

  test('covers only the operations that succeeded', async () => {
    const { code, stdout, report } = await run(
      PATHS,
      { 'GET /hens': [404] },
      ['--min-coverage', '51'],
      SECURED,
    );
    expect([code, report().coverage.operations]).toEqual([1, { seen: 1, total: 2, percent: 50 }]);
    expect(stdout).toContain('Did not succeed: GET /hens.');
  });

  test('has no warning about its own calls', async () => {
    const { code, report } = await run({ '/hens': reading({ deprecated: true }) }, {}, [
      '--fail-on',
      'warning',
    ]);
    expect([code, report().findings]).toEqual([0, []]);
  });

  test('waits for a body that keeps flowing, and checks it', async () => {
    const trickle = async (response) => {
      response.writeHead(200, { 'content-type': 'application/json' }).write('[');
      for (let i = 0; i < 25; i++) await sleep(100).then(() => response.write(' '));
      response.end('7]');
    };
    const paths = { '/hens': reading({ responses: ok(listOf(THING)) }) };
    const { report } = await run(paths, { '*': trickle }, ['--upstream-timeout', '1500ms']);
    expect(report().findings).toMatchObject([{ rule: 'type', place: 'body[]' }]);
  });
});
