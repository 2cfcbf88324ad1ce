const STATUS_LABELS = { open: 'Open', in_progress: 'In progress', completed: 'Completed' };
const PRIORITY_LABELS = { low: 'Low', medium: 'Medium', high: 'High' };

// A date without a time is parsed as UTC, so a local time zone could show the day before.
const dateFormat = new Intl.DateTimeFormat('en', { dateStyle: 'medium', timeZone: 'UTC' });
const template = document.querySelector('#task-row');

/** Builds a task's row. Data is set with `textContent`, so that markup in it stays text. */
export function renderRow(task, { onEdit, onComplete }) {
  const row = template.content.firstElementChild.cloneNode(true);
  const select = (selector) => row.querySelector(selector);

  row.dataset.status = task.status;
  row.dataset.priority = task.priority;
  select('.cover').src = task.project.coverImageUrl;
  select('.title').textContent = task.title;
  select('.project').textContent = task.project.name;
  if (task.dueDate) select('.due').textContent = `Due ${dateFormat.format(new Date(task.dueDate))}`;
  if (task.estimateHours) select('.estimate').textContent = `${task.estimateHours} h`;
  select('.avatar').src = task.assignee.avatarUrl;
  select('.assignee').textContent = task.assignee.name;
  select('.priority').textContent = PRIORITY_LABELS[task.priority];
  select('.status').textContent = STATUS_LABELS[task.status];
  select('.complete').hidden = task.status === 'completed';
  select('.complete').addEventListener('click', onComplete);
  select('.edit').addEventListener('click', onEdit);
  return row;
}
