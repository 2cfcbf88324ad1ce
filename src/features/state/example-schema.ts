// Some specs show their bodies only as examples. The shape of an example then stands in for a
// schema.
import { isObject } from '../../base/json.ts';
import type { Source } from '../../base/source.ts';
import { jsonType, type Rules, Schema, type SchemaOwner } from '../../core/schema/schema.ts';

const FORMATS: [format: string, pattern: RegExp][] = [
  ['date-time', /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)$/],
  ['uuid', /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i],
];

/** Describes the values, and allows what they do not show: other properties, and null. */
export function inferSchema(examples: unknown[], source: Source): Schema {
  const owner: SchemaOwner = { warn: () => {} };
  let count = 0;
  const toSchema = (values: unknown[]): Schema =>
    new Schema(count++, owner, source, () => toRules(values), []);

  function toRules(values: unknown[]): Rules {
    const first = values.find((value) => value !== null && value !== undefined);
    if (first === undefined) return {};
    if (Array.isArray(first))
      return { type: ['array'], items: toSchema(values.filter(Array.isArray).flat()) };
    if (isObject(first)) {
      const objects = values.filter(isObject);
      const names = [...new Set(objects.flatMap(Object.keys))];
      const toProperty = (name: string): [string, Schema] => [
        name,
        toSchema(objects.map((object) => object[name])),
      ];
      return {
        type: ['object'],
        properties: new Map(names.map(toProperty)),
        additionalProperties: toSchema([]),
      };
    }
    // A price of 10 in an example does not rule out 10.5.
    const type: Rules['type'] =
      typeof first === 'number' ? ['integer', 'number'] : [jsonType(first)];
    const format = FORMATS.find(([, pattern]) => pattern.test(String(first)))?.[0];
    return { type, format, nullable: true, examples: [first] };
  }

  return toSchema(examples);
}
