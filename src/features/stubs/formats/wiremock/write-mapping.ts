import { asObject, type JsonObject, stringifyJson } from '../../../../base/json.ts';
import { getFiles } from '../../../../core/platform/platform.ts';
import type { StubRow } from '../../tables.ts';

const MAX_SLUG_LENGTH = 80;

/** Returns a unique file name that says what the stub is for. It has no extension. */
export function createFileName(mapping: JsonObject): string {
  const { method, url, urlPath, urlPathTemplate } = asObject(mapping.request);
  const [path] = String(url ?? urlPath ?? urlPathTemplate ?? '').split('?');
  const slug = String(mapping.name ?? `${method ?? 'any'} ${path}`)
    .toLowerCase()
    .replace(/[^a-z\d]+/g, '-')
    .slice(0, MAX_SLUG_LENGTH)
    .replace(/^-|-$/g, '');
  return `${slug || 'stub'}-${mapping.id}`;
}

function serializeMapping(mapping: JsonObject, jsonText: string | undefined): string {
  if (jsonText === undefined) return stringifyJson(mapping, 2);
  // A placeholder stands in for the body, so that the body goes in exactly as it was written.
  const placeholder = crypto.randomUUID();
  const response = { ...asObject(mapping.response), jsonBody: placeholder };
  return stringifyJson({ ...mapping, response }, 2).replace(`"${placeholder}"`, () => jsonText);
}

/** Writes a stub to `mappings/`, and returns the path of its file. */
export function writeMapping(root: string, row: Omit<StubRow, 'order'>): string {
  const { mapping, jsonText, place } = row;
  const path = place?.file ?? getFiles().join(root, 'mappings', `${createFileName(mapping)}.json`);
  getFiles().write(path, `${serializeMapping(mapping, jsonText)}\n`);
  return path;
}
