import fc from 'fast-check';
import { expect, test } from 'vitest';
import { mockOf } from '../../support/server.js';
import { TRACKER } from '../../support/tracker.js';

/** The tracker as plain maps. Each method gives the status that the mock must give. */
class PlainTracker {
  users = new Map([
    [1, 'Ada'],
    [2, 'Ben'],
  ]);
  projects = new Set([1, 2]);
  tasks = new Map();
  lastId = 0;

  create({ project, user, text }) {
    if (!this.projects.has(project)) return 404;
    this.tasks.set(++this.lastId, { title: text, project, user, isDone: false, starred: false });
    return 201;
  }

  change(id, fields) {
    if (!this.tasks.has(id)) return 404;
    Object.assign(this.tasks.get(id), fields);
    return 200;
  }

  rename({ user, text }) {
    this.users.set(user, text);
    return 200;
  }

  deleteProject({ project }) {
    for (const [id, task] of this.tasks) if (task.project === project) this.tasks.delete(id);
    return this.projects.delete(project) ? 204 : 404;
  }

  show(isWanted = () => true) {
    return [...this.tasks]
      .filter(([, task]) => isWanted(task))
      .map(([id, { title, project, user, isDone, starred }]) => ({
        id,
        title,
        starred,
        project_id: project,
        assignee: { id: user, name: this.users.get(user) },
        status: isDone ? 'completed' : 'open',
        completed_at: isDone ? expect.any(String) : null,
      }));
  }
}

/** Each step gives a request, and the status that the plain tracker expects for it. */
const STEPS = {
  create: (plain, step) => [
    `POST /projects/${step.project}/tasks`,
    plain.create(step),
    { title: step.text, assignee_id: step.user },
  ],
  retitle: (plain, { id, text }) => [
    `PATCH /tasks/${id}`,
    plain.change(id, { title: text }),
    { title: text },
  ],
  assign: (plain, { id, user }) => [
    `PATCH /tasks/${id}`,
    plain.change(id, { user }),
    { assignee_id: user },
  ],
  complete: (plain, { id }) => [`POST /tasks/${id}/complete`, plain.change(id, { isDone: true })],
  star: (plain, { id }) => [`POST /tasks/${id}/star`, plain.change(id, { starred: true })],
  unstar: (plain, { id }) => [`DELETE /tasks/${id}/star`, plain.change(id, { starred: false })],
  remove: (plain, { id }) => [`DELETE /tasks/${id}`, plain.tasks.delete(id) ? 204 : 404],
  rename: (plain, step) => [`PUT /users/${step.user}`, plain.rename(step), { name: step.text }],
  deleteProject: (plain, step) => [`DELETE /projects/${step.project}`, plain.deleteProject(step)],
};

const step = fc.record({
  kind: fc.constantFrom('create', 'create', 'create', ...Object.keys(STEPS)),
  id: fc.integer({ min: 1, max: 3 }),
  project: fc.integer({ min: 1, max: 2 }),
  user: fc.integer({ min: 1, max: 2 }),
  text: fc.string(),
});

async function expectSameViews(plain, read) {
  const all = await read('/tasks');
  expect(all).toMatchObject({ tasks: plain.show(), total: plain.tasks.size });
  expect(await read('/tasks/findByStatus?status=completed')).toMatchObject(
    plain.show(({ isDone }) => isDone),
  );
  expect((await read('/tasks?assignee=2')).tasks).toMatchObject(
    plain.show(({ user }) => user === 2),
  );
  for (const id of plain.projects) {
    const own = plain.show(({ project }) => project === id);
    expect((await read(`/projects/${id}/tasks`)).tasks).toMatchObject(own);
    expect((await read(`/projects/${id}`)).tasks_count).toBe(own.length);
  }
}

test('after random writes and actions, every path shows the same world as plain maps', async () => {
  const mock = await mockOf(TRACKER, { stateful: true });
  let run = 0;
  const property = fc.asyncProperty(
    fc.array(step, { minLength: 6, maxLength: 14 }),
    async (steps) => {
      const headers = { 'x-apimock-sandbox': `run ${run++}` };
      const send = (line, json) => {
        const [method, target] = line.split(' ');
        return mock.send(target, { method, json, headers });
      };
      const read = async (target) => {
        const reply = await send(`GET ${target}`);
        expect(reply).toMatchObject({ status: 200, violations: [] });
        return reply.json;
      };
      const plain = new PlainTracker();
      const reset = await send('PUT /__admin/state', {
        users: [...plain.users].map(([id, name]) => ({ id, name })),
        projects: [...plain.projects].map((id) => ({ id, name: `Project ${id}` })),
      });
      expect(reset.status).toBeLessThan(300);
      for (const each of steps) {
        const [line, status, body] = STEPS[each.kind](plain, each);
        expect([line, (await send(line, body)).status]).toEqual([line, status]);
        await expectSameViews(plain, read);
      }
    },
  );
  await fc.assert(property, { seed: 17, numRuns: 25 });
});
