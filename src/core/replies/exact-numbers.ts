// An example is sent as its author wrote it, so `12.0` must not become `12`. A client that reads
// money into a decimal type sees the difference.
import { getSpelling } from '../../base/documents/spellings.ts';
import { isObject, stringifyJson } from '../../base/json.ts';
import type { Outline } from '../schema/outline.ts';

/** YAML also allows forms such as `007`, `+1` and `0x1f`, which JSON does not. */
const isJsonNumber = (text: string | undefined): text is string =>
  text !== undefined && /^-?(0|[1-9]\d*)(\.\d+)?(e[-+]?\d+)?$/i.test(text);

/** Finds how a number is written, if it is the example of its own schema. */
function findSchemaSpelling(value: number, { members }: Outline): string | undefined {
  for (const { rules } of members) {
    const index = rules.examples?.indexOf(value) ?? -1;
    if (index >= 0) return rules.exampleSpellings?.[index];
  }
  return undefined;
}

/** Writes JSON in which each number from an example has its author's spelling. */
export function stringifyAsWritten(
  value: unknown,
  outline: Outline | undefined,
  ownSpelling?: string,
): string {
  if (typeof value === 'number') {
    const spelling = ownSpelling ?? (outline && findSchemaSpelling(value, outline));
    return isJsonNumber(spelling) ? spelling : stringifyJson(value);
  }
  if (Array.isArray(value)) {
    const items = value.map((item, i) =>
      stringifyAsWritten(item ?? null, outline?.item(i), getSpelling(value, String(i))),
    );
    return `[${items.join(',')}]`;
  }
  if (!isObject(value)) return stringifyJson(value);
  const members = Object.entries(value)
    .filter(([, child]) => child !== undefined)
    .map(([key, child]) => {
      const text = stringifyAsWritten(child, outline?.property(key), getSpelling(value, key));
      return `${JSON.stringify(key)}:${text}`;
    });
  return `{${members.join(',')}}`;
}
