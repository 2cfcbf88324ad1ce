import { API_URL } from './config.js';

const PAGE_SIZE = 8;
const TOKEN_KEY = 'token';

class ApiError extends Error {
  constructor(message, status, fieldErrors) {
    super(message);
    this.status = status;
    this.fieldErrors = fieldErrors;
  }
}

export const hasToken = () => sessionStorage.getItem(TOKEN_KEY) !== null;

async function request(method, path, body) {
  const headers = {};
  if (hasToken()) headers.authorization = `Bearer ${sessionStorage.getItem(TOKEN_KEY)}`;
  if (body) headers['content-type'] = 'application/json';
  const response = await fetch(API_URL + path, {
    method,
    headers,
    body: body && JSON.stringify(body),
  }).catch(() => {
    throw new ApiError(`Cannot reach the API at ${API_URL}. Is the mock running?`);
  });
  if (response.ok) return response.status === 204 ? undefined : response.json();

  const { status } = response;
  if (status === 401) sessionStorage.removeItem(TOKEN_KEY);
  // An error that the spec does not document may have any body, or none.
  const failure = await response.json().catch(() => ({}));
  throw new ApiError(failure.message ?? `The API answered ${status}.`, status, failure.errors);
}

export async function logIn(credentials) {
  const { token } = await request('POST', '/auth/login', credentials);
  sessionStorage.setItem(TOKEN_KEY, token);
}

export async function logOut() {
  await request('POST', '/auth/logout');
  sessionStorage.removeItem(TOKEN_KEY);
}

export const getCurrentUser = () => request('GET', '/me');

export function listTasks(page) {
  const query = new URLSearchParams({ page, perPage: PAGE_SIZE, sort: '-createdAt' });
  return request('GET', `/tasks?${query}`);
}

export const createTask = (input) => request('POST', '/tasks', input);
export const updateTask = (id, input) => request('PUT', `/tasks/${id}`, input);
export const completeTask = (id) => request('POST', `/tasks/${id}/complete`);
export const listProjects = () => request('GET', '/projects');
export const listUsers = () => request('GET', '/users');
