import {
  completeTask,
  createTask,
  getCurrentUser,
  hasToken,
  listTasks,
  logOut,
  updateTask,
} from './api.js';
import { openForm } from './form.js';
import { askForLogin } from './login.js';
import { renderRow } from './row.js';

const select = (selector) => document.querySelector(selector);

let currentPage = 1;
let latestLoad;

async function showPage(page) {
  const load = listTasks(page);
  latestLoad = load;
  const { items, total, totalPages } = await load;
  // A slow response must not replace a page that was asked for later.
  if (load !== latestLoad) return;

  currentPage = page;
  const rows = items.map((task) =>
    renderRow(task, {
      onEdit: () => reportErrors(editTask(task)),
      onComplete: () => reportErrors(finishTask(task)),
    }),
  );
  select('#tasks').replaceChildren(...rows);
  select('#total').textContent = total === 1 ? '1 task' : `${total} tasks`;
  select('#position').textContent = `Page ${page} of ${Math.max(totalPages, 1)}`;
  select('#previous').disabled = page <= 1;
  select('#next').disabled = page >= totalPages;
}

function addTask() {
  return openForm({
    heading: 'New task',
    save: createTask,
    // The list starts with the newest task, so the new one is on the first page.
    onSaved: () => reportErrors(showPage(1)),
    onLoggedOut: askAgain,
  });
}

function editTask(task) {
  return openForm({
    heading: 'Edit task',
    // The API returns embedded objects, but accepts only their ids.
    values: { ...task, projectId: task.project.id, assigneeId: task.assignee.id },
    save: (input) => updateTask(task.id, input),
    onSaved: () => reportErrors(showPage(currentPage)),
    onLoggedOut: askAgain,
  });
}

async function finishTask(task) {
  await completeTask(task.id);
  await showPage(currentPage);
}

async function showBoard(loginMessage) {
  if (!hasToken()) await askForLogin(loginMessage);
  select('#board').hidden = false;
  const [user] = await Promise.all([getCurrentUser(), showPage(1)]);
  select('#my-avatar').src = user.avatarUrl;
  select('#my-name').textContent = user.name;
}

const askAgain = (error) => reportErrors(showBoard(error.message));

async function endSession() {
  await logOut();
  await showBoard();
}

async function reportErrors(work) {
  try {
    await work;
    select('#page-error').textContent = '';
  } catch (error) {
    if (error.status === 401) return askAgain(error);
    select('#page-error').textContent = error.message;
    if (select('#tasks').childElementCount === 0) select('#total').textContent = '';
  }
}

select('#new-task').addEventListener('click', () => reportErrors(addTask()));
select('#previous').addEventListener('click', () => reportErrors(showPage(currentPage - 1)));
select('#next').addEventListener('click', () => reportErrors(showPage(currentPage + 1)));
select('#log-out').addEventListener('click', () => reportErrors(endSession()));
reportErrors(showBoard());
