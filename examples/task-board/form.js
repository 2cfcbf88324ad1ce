import { listProjects, listUsers } from './api.js';

const dialog = document.querySelector('dialog');
const form = dialog.querySelector('form');
const banner = form.querySelector('#form-error');
const saveButton = form.querySelector('#save');
const fields = [...form.querySelectorAll('[name]')];

function fillOptions(select, rows) {
  const options = rows.map(({ id, name }) => new Option(name, id));
  select.replaceChildren(new Option('Choose…', ''), ...options);
}

function readInput() {
  const values = Object.fromEntries(new FormData(form));
  return {
    title: values.title.trim(),
    priority: values.priority,
    // JSON leaves out undefined, so the API reports an empty choice as missing.
    projectId: values.projectId ? Number(values.projectId) : undefined,
    assigneeId: values.assigneeId ? Number(values.assigneeId) : undefined,
    estimateHours: values.estimateHours ? Number(values.estimateHours) : null,
    dueDate: values.dueDate || null,
  };
}

/** Shows each message beside its field. Without an argument, it clears them all. */
function showErrors({ message = '', fieldErrors = {} } = {}) {
  for (const field of fields) {
    const messages = fieldErrors[field.name] ?? [];
    field.setAttribute('aria-invalid', messages.length > 0);
    document.getElementById(`${field.id}-error`).textContent = messages.join('; ');
  }
  const firstInvalid = form.querySelector('[aria-invalid="true"]');
  firstInvalid?.focus();
  // An error that belongs to no field would otherwise go unseen.
  banner.textContent = firstInvalid ? '' : message;
}

/** Opens the task form, which stays open until `save` succeeds or the user cancels. */
export async function openForm({ heading, values = {}, save, onSaved, onLoggedOut }) {
  const [projects, users] = await Promise.all([listProjects(), listUsers()]);
  fillOptions(form.elements.projectId, projects);
  fillOptions(form.elements.assigneeId, users);
  form.reset();
  showErrors();
  form.querySelector('h2').textContent = heading;
  for (const field of fields) field.value = values[field.name] ?? field.value;

  // Assigning the handler replaces that of the task which was opened before.
  form.onsubmit = async (event) => {
    event.preventDefault();
    saveButton.disabled = true;
    try {
      await save(readInput());
      dialog.close();
      onSaved();
    } catch (error) {
      if (error.status === 401) onLoggedOut(error);
      else showErrors(error);
    } finally {
      saveButton.disabled = false;
    }
  };
  dialog.showModal();
}

form.querySelector('#cancel').addEventListener('click', () => dialog.close());
