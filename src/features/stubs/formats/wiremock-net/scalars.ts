// Json.NET converts between scalars when it reads a field, so these readers do too.
import type { Fields } from '../../../../base/fields.ts';

export function readText(fields: Fields, key: string): string | undefined {
  const value = fields.value[key];
  const isScalar = ['number', 'bigint', 'boolean'].includes(typeof value);
  return isScalar ? String(value) : fields.text(key);
}

export function readFlag(fields: Fields, key: string): boolean {
  return /^(true|1)$/i.test(String(fields.value[key]));
}

export function requireText(fields: Fields, key: string): string {
  return readText(fields, key) ?? fields.fail(key, `"${key}" is missing`);
}
