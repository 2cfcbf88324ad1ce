import { API_URL } from './config.js';

const PAGE_SIZE = 8;

class ApiError extends Error {
  constructor(message, fieldErrors) {
    super(message);
    this.fieldErrors = fieldErrors;
  }
}

async function request(method, path, body) {
  const response = await fetch(API_URL + path, {
    method,
    headers: body && { 'content-type': 'application/json' },
    body: body && JSON.stringify(body),
  }).catch(() => {
    throw new ApiError(`Cannot reach the API at ${API_URL}. Is the mock running?`);
  });
  if (response.ok) return response.json();

  // An error that the spec does not document may have any body, or none.
  const failure = await response.json().catch(() => ({}));
  throw new ApiError(failure.message ?? `The API answered ${response.status}.`, failure.errors);
}

export function listTasks(page) {
  const query = new URLSearchParams({ page, perPage: PAGE_SIZE, sort: '-createdAt' });
  return request('GET', `/tasks?${query}`);
}

export const createTask = (input) => request('POST', '/tasks', input);
export const updateTask = (id, input) => request('PUT', `/tasks/${id}`, input);
export const completeTask = (id) => request('POST', `/tasks/${id}/complete`);
export const listProjects = () => request('GET', '/projects');
export const listUsers = () => request('GET', '/users');
