import type { StubRow } from '../../tables.ts';

/** Builds the stub behind `--proxy-all`, which ranks below stubs of the default priority. */
export function createProxyAllRow(proxyBaseUrl: string): StubRow {
  const mapping = {
    id: '00000000-0000-4000-8000-000000000000',
    priority: 10,
    request: { method: 'ANY' },
    response: { proxyBaseUrl },
  };
  return { mapping, order: 0 };
}
