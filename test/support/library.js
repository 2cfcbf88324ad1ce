import { onTestFinished } from 'vitest';
import { createMock } from '../../dist/index.js';
import { BOOKSHOP } from './files.js';

/** The built library's mock of the bookshop, closed when the test ends. */
export async function bookshop(options) {
  const api = await createMock({ spec: BOOKSHOP, ...options });
  onTestFinished(() => api.close());
  return api;
}

export const jsonOf = async (response) => (await response).json();
export const statusOf = async (response) => (await response).status;
export const posting = (body, headers) => ({
  method: 'POST',
  headers: { 'content-type': 'application/json', ...headers },
  body: JSON.stringify(body),
});
