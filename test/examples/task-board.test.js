import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';
import { expect, test } from 'vitest';
import { useChromium } from '../support/browser.js';
import { startCli } from '../support/cli.js';
import { ROOT } from '../support/files.js';
import { serve } from '../support/http.js';
import { bearer } from '../support/login.js';

const FOLDER = join(ROOT, 'examples/task-board');
const MEDIA_TYPES = { '.html': 'text/html', '.css': 'text/css', '.js': 'text/javascript' };
const PAGE_SIZE = 8;

const open = useChromium();
const poll = (read) => expect.poll(read, { timeout: 10_000 });
const press = (scope, name) => scope.getByRole('button', { name, exact: true }).click();
const rows = (page) => page.getByRole('listitem');
const texts = (scope, selector) => scope.locator(selector).allTextContents();

/** Serves the example as it is, except for config.js, because the mock is on a free port. */
function serveExample(apiUrl) {
  const names = readdirSync(FOLDER).filter((name) => extname(name) in MEDIA_TYPES);
  const files = new Map(names.map((name) => [`/${name}`, readFileSync(join(FOLDER, name))]));
  files.set('/config.js', `export const API_URL = '${apiUrl}';`);
  return serve(
    createServer(({ url }, response) => {
      if (!files.has(url)) return response.writeHead(404).end();
      response.setHeader('content-type', MEDIA_TYPES[extname(url)]).end(files.get(url));
    }),
  );
}

async function logIn(page, email, password = 'password') {
  await page.getByLabel('E-mail').fill(email);
  await page.getByLabel('Password').fill(password);
  await press(page, 'Log in');
}

async function openBoard() {
  const flags = ['--stateful', '--dynamic', '--auth'];
  const api = await startCli(['mock', join(FOLDER, 'openapi.yaml'), ...flags]);
  const get = async (path) => (await api.send(path, bearer('bob-key'))).json;
  const { items: tasks } = await get('/tasks?perPage=100&sort=-createdAt');
  const page = await open(`${await serveExample(api.url)}/index.html`);
  await logIn(page, 'alice@example.com');
  await rows(page).first().waitFor();
  return { api, get, page, tasks };
}

async function fillForm(page, { title, project, assignee }) {
  await page.getByLabel('Title').fill(title);
  await page.getByLabel('Project').selectOption(String(project.id));
  await page.getByLabel('Assignee').selectOption(String(assignee.id));
}

/** Reads the message that describes each invalid field, by the field's label. */
async function readFieldErrors(page) {
  const entries = await page.locator('[aria-invalid="true"]').evaluateAll((fields) =>
    fields.map((field) => {
      const id = field.getAttribute('aria-describedby');
      const message = field.parentElement.querySelector(`#${id}`);
      return [field.labels[0].textContent, message.checkVisibility() && message.textContent];
    }),
  );
  return Object.fromEntries(entries);
}

test('the board shows who has logged in, and a wrong password shows the error', async () => {
  const { page } = await openBoard();
  await poll(() => texts(page, '#my-name')).toEqual(['Alice Archer']);
  await press(page, 'Log out');
  await logIn(page, 'bob@example.com', 'wrong');
  await page.getByText('The username or password is wrong.').waitFor();

  await logIn(page, 'bob@example.com');
  await poll(() => texts(page, '#my-name')).toEqual(['Bob Baker']);
  await poll(() => page.locator('#my-avatar').evaluate((image) => image.naturalWidth > 0)).toBe(
    true,
  );
});

test('an expired session returns to the login', async () => {
  const { api, page } = await openBoard();
  await api.send('/__admin/auth/tokens/expire', { json: { user: 'alice' } });
  await press(page, 'Next');
  await page.getByRole('button', { name: 'Log in' }).waitFor();
  expect(await texts(page, '#login-error')).toEqual([expect.stringContaining('has expired')]);
  expect(await page.locator('#board').isHidden()).toBe(true);
});

test('the list shows tasks, the true total, and images that load from the mock', async () => {
  const { api, page, tasks } = await openBoard();
  const shown = tasks.slice(0, PAGE_SIZE);
  expect(tasks.length).toBeGreaterThan(PAGE_SIZE);
  expect(await texts(page, '#total')).toEqual([`${tasks.length} tasks`]);
  expect(await texts(page, '.title')).toEqual(shown.map((task) => task.title));
  expect(await texts(page, '.assignee')).toEqual(shown.map((task) => task.assignee.name));

  const readImages = (images) =>
    images.map((image) => ({ origin: new URL(image.src).origin, loaded: image.naturalWidth > 0 }));
  const expected = shown.map(() => ({ origin: api.url, loaded: true }));
  await poll(() => page.locator('.avatar').evaluateAll(readImages)).toEqual(expected);
  await poll(() => page.locator('.cover').evaluateAll(readImages)).toEqual(expected);
});

test('Next and Previous page forwards and back', async () => {
  const { page, tasks } = await openBoard();
  const titles = tasks.map((task) => task.title);
  await press(page, 'Next');
  await page.getByText('Page 2 of 2').waitFor();
  expect(await texts(page, '.title')).toEqual(titles.slice(PAGE_SIZE));
  expect(await texts(page, 'nav :disabled')).toEqual(['Next']);

  await press(page, 'Previous');
  await page.getByText('Page 1 of 2').waitFor();
  expect(await texts(page, '.title')).toEqual(titles.slice(0, PAGE_SIZE));
  expect(await texts(page, 'nav :disabled')).toEqual(['Previous']);
});

test('a new task is listed first and counted, and markup in its title stays text', async () => {
  const { get, page, tasks } = await openBoard();
  const [project] = await get('/projects');
  const [assignee] = await get('/users');
  const title = '<img src=x> <b>Ship it</b>';
  await press(page, 'New task');
  await fillForm(page, { title, project, assignee });
  await press(page, 'Save');

  await poll(() => texts(page, '#total')).toEqual([`${tasks.length + 1} tasks`]);
  const row = rows(page).first();
  expect(await texts(row, '.title, .project, .assignee')).toEqual([
    title,
    project.name,
    assignee.name,
  ]);
  expect(await row.locator('.title *').count()).toBe(0);
  expect(await row.locator('.avatar').getAttribute('src')).toBe(assignee.avatarUrl);
});

test('an edit changes the task and its relations, and outlasts a reload', async () => {
  const { get, page, tasks } = await openBoard();
  const [task] = tasks;
  const project = (await get('/projects')).find(({ name }) => name !== task.project.name);
  const assignee = (await get('/users')).find(({ name }) => name !== task.assignee.name);
  const readRow = () => texts(rows(page).first(), '.title, .project, .assignee');
  const readOtherFields = ({ status, priority, dueDate }) => ({ status, priority, dueDate });
  await press(rows(page).first(), 'Edit');
  await poll(() => page.getByLabel('Title').inputValue()).toBe(task.title);
  expect(await page.getByLabel('Assignee').inputValue()).toBe(String(task.assignee.id));
  await fillForm(page, { title: 'Rename the plan', project, assignee });
  await press(page, 'Save');

  const expected = ['Rename the plan', project.name, assignee.name];
  await poll(readRow).toEqual(expected);
  await page.reload();
  await poll(readRow).toEqual(expected);
  expect(await texts(page, '#total')).toEqual([`${tasks.length} tasks`]);
  expect(await get(`/tasks/${task.id}`)).toMatchObject(readOtherFields(task));
});

test('Complete runs the action on that task only', async () => {
  const { get, page, tasks } = await openBoard();
  const index = tasks.findIndex(({ status }) => status !== 'completed');
  const before = await texts(page, '.status');
  const pressedAt = Date.now();
  await press(rows(page).nth(index), 'Complete');

  await poll(() => texts(page, '.status')).toEqual(before.with(index, 'Completed'));
  const { completedAt } = await get(`/tasks/${tasks[index].id}`);
  expect(Date.parse(completedAt)).toBeGreaterThanOrEqual(pressedAt);
});

test("the mock's 422 errors appear beside their fields, until each is fixed", async () => {
  const { page, tasks } = await openBoard();
  const [{ project, assignee }] = tasks;
  await press(page, 'New task');
  await page.getByLabel('Title').fill('No');
  await page.getByLabel('Project').selectOption(String(project.id));
  await page.getByLabel('Estimate').fill('99');
  const [response] = await Promise.all([
    page.waitForResponse((response) => response.request().method() === 'POST'),
    press(page, 'Save'),
  ]);
  expect(response.status()).toBe(422);
  const { errors } = await response.json();
  expect(errors).toEqual({
    title: [expect.stringContaining('3')],
    assigneeId: [expect.stringContaining('required')],
    estimateHours: [expect.stringContaining('40')],
  });
  await poll(() => readFieldErrors(page)).toEqual({
    Title: errors.title[0],
    Assignee: errors.assigneeId[0],
    'Estimate in hours': errors.estimateHours[0],
  });

  await fillForm(page, { title: 'Now long enough', project, assignee });
  await press(page, 'Save');
  await poll(() => readFieldErrors(page)).toEqual({ 'Estimate in hours': errors.estimateHours[0] });

  await page.getByLabel('Estimate').fill('4');
  await press(page, 'Save');
  await page.getByRole('dialog').waitFor({ state: 'hidden' });
  await poll(() => texts(page, '#total')).toEqual([`${tasks.length + 1} tasks`]);
});
