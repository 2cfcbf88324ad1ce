import { afterAll, beforeAll, expect, test } from 'vitest';
import { Fields } from '../../../src/base/fields.ts';
import { FORMATS } from '../../../src/features/stubs/formats/formats.ts';
import { compileRequestPattern } from '../../../src/features/stubs/matching/request-pattern.ts';
import { createJavaDialect } from '../../../src/features/stubs/templates/render.ts';
import { BOOKSHOP, folderWith } from '../../support/files.js';
import { mockOf } from '../../support/server.js';
import { answering } from '../../support/stubs.js';

const requireRole = (role) => ({
  label: 'query role',
  expected: role,
  weight: 1,
  actual: (view) => view.query.get('role')?.[0],
  passes: (view) => view.query.get('role')?.[0] === role,
});

/** A file lists doors. Each door has a path, and one answer for each role that may knock. */
const doorFormat = {
  name: 'doors',
  detect: (document) => Array.isArray(document?.doors),
  read: ({ document }, createId) =>
    document.value.doors.map((door, index) => ({
      row: { mapping: { ...door, id: createId(index) } },
      path: ['doors', index],
    })),
  compile({ mapping }) {
    const door = new Fields(mapping).allow(['id', 'path', 'answers']);
    const path = door.text('path');
    return {
      pattern: compileRequestPattern(new Fields({ method: 'GET', urlPath: path })),
      endpoint: { label: `door ${path}`, method: 'GET' },
      priority: 5,
      responses: door.list('answers').map((answer) => ({
        condition: [requireRole(answer.text('role'))],
        status: answer.number('status'),
        headers: [],
        body: { kind: 'text', text: answer.text('say') },
        wantsTemplating: answer.text('say').includes('{{'),
      })),
    };
  },
  dialect: createJavaDialect(new Map([['shout', ({ args }) => `${args[0]}!`]])),
  createTemplateModel: ({ view }) => ({ visitor: view.query.get('name')?.[0] }),
};

beforeAll(() => {
  FORMATS.unshift(doorFormat);
});
afterAll(() => {
  FORMATS.shift();
});

const GATE = {
  path: '/gate',
  answers: [
    { role: 'owner', status: 200, say: 'Welcome, {{shout visitor}}' },
    { role: 'guest', status: 403, say: 'Wait here' },
  ],
};

function mockWithDoor(door, { spec, files } = {}) {
  const rootDir = folderWith({ 'mappings/doors.json': { doors: [door] }, ...files });
  return mockOf(spec, { rootDir });
}

test("the first response whose condition holds answers, with its format's templates", async () => {
  const { send } = await mockWithDoor(GATE);
  expect(await send('/gate?role=owner&name=Ann')).toMatchObject({
    status: 200,
    text: 'Welcome, Ann!',
  });
  expect(await send('/gate?role=guest')).toMatchObject({ status: 403, text: 'Wait here' });
});

test('each static response has its own prepared reply, and the earlier one wins', async () => {
  const answers = [
    { role: 'a', status: 200, say: 'first' },
    { role: 'a', status: 200, say: 'never' },
    { role: 'b', status: 200, say: 'second' },
  ];
  const { send } = await mockWithDoor({ path: '/gate', answers });
  const texts = [];
  for (const role of 'abab') texts.push((await send(`/gate?role=${role}`)).text);
  expect(texts).toEqual(['first', 'second', 'first', 'second']);
});

test('if no condition holds, the next stub answers, whatever its format', async () => {
  const files = { 'mappings/other.json': answering('/gate', 'fallback', { priority: 9 }) };
  const { send } = await mockWithDoor(GATE, { files });
  expect((await send('/gate?role=guest')).text).toBe('Wait here');
  expect((await send('/gate?role=thief')).text).toBe('fallback');
});

test('the stub shows in the journal and in near misses', async () => {
  const { send } = await mockWithDoor(GATE);
  await send('/gate?role=guest');
  expect((await send('/gate?role=thief')).status).toBe(404);
  expect((await send('/__admin/requests')).json.requests).toMatchObject([
    { wasMatched: false },
    { wasMatched: true, stubMapping: GATE, response: { status: 403 } },
  ]);
  const { nearMisses } = (await send('/__admin/requests/unmatched/near-misses')).json;
  expect(nearMisses).toMatchObject([{ stubMapping: GATE }]);
});

test('a miss is explained by the condition that failed', async () => {
  const { send } = await mockWithDoor(GATE);
  expect((await send('/gate?role=thief')).json.detail).toMatch(
    /door \/gate.*doors.json:3.*None of its responses applies.*expected owner, found thief/,
  );
});

test('each response is validated against the contract', async () => {
  const answers = [
    { role: 'owner', status: 200, say: '{{visitor}}' },
    { role: 'guest', status: 418, say: 'Tea' },
  ];
  const { messages } = await mockWithDoor({ path: '/books/1', answers }, { spec: BOOKSHOP });
  expect(messages).toEqual([
    expect.stringMatching(/doors.json:3: The 418 response of the stub "door \/books\/1"/),
  ]);
});

test('a mistake in a file is reported with its line', async () => {
  await expect(mockWithDoor({ pth: '/gate' })).rejects.toThrow(/doors.json:4: "pth"/);
});
