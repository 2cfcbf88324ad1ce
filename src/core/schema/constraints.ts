import type { SchemaObject } from 'ajv';
import { isMultipleOf } from '../../base/decimal.ts';
import { canonicalJson } from '../../base/json.ts';
import { INTEGER_FORMATS, STRING_FORMATS } from './formats.ts';
import type { Numeric, Rules } from './schema.ts';
import { hasBigInt, type StandIns } from './stand-ins.ts';

/** The keywords that judge a value by itself, with no other schema involved. */
export const CONSTRAINTS = [
  'type',
  'const',
  'enum',
  'format',
  'minimum',
  'maximum',
  'exclusiveMinimum',
  'exclusiveMaximum',
  'multipleOf',
  'minLength',
  'maxLength',
  'pattern',
  'minItems',
  'maxItems',
  'uniqueItems',
  'minProperties',
  'maxProperties',
] as const;

export type Constraint = (typeof CONSTRAINTS)[number];

const BOUNDS = {
  minimum: (value: Numeric, bound: Numeric) => value >= bound,
  maximum: (value: Numeric, bound: Numeric) => value <= bound,
  exclusiveMinimum: (value: Numeric, bound: Numeric) => value > bound,
  exclusiveMaximum: (value: Numeric, bound: Numeric) => value < bound,
};

/** One constraint as a schema for ajv. Where ajv would round or be slow, it calls back through `passes`. */
export function constraintToAjv(
  keyword: Constraint,
  rules: Rules,
  standIns: StandIns,
): SchemaObject {
  const exactly = (test: (value: Numeric) => boolean): SchemaObject => ({
    passes: (value: unknown) =>
      typeof value !== 'number' || test(standIns.original(value) as Numeric),
  });
  switch (keyword) {
    case 'const':
    case 'enum': {
      const values = keyword === 'const' ? [rules.const] : (rules.enum ?? []);
      const isSimple =
        values.every((value) => value === null || typeof value !== 'object') && !hasBigInt(values);
      if (isSimple && values.length > 0 && values.length < 20) return { enum: values };
      const allowed = new Set(values.map(canonicalJson));
      return { passes: (value: unknown) => allowed.has(canonicalJson(standIns.original(value))) };
    }
    case 'format': {
      const format = rules.format ?? '';
      const range = INTEGER_FORMATS.get(format);
      if (range) return exactly((value) => value >= range[0] && value <= range[1]);
      return Object.hasOwn(STRING_FORMATS, format) ? { format } : {};
    }
    case 'minimum':
    case 'maximum':
    case 'exclusiveMinimum':
    case 'exclusiveMaximum': {
      const bound = rules[keyword] ?? 0;
      return typeof bound === 'bigint'
        ? exactly((value) => BOUNDS[keyword](value, bound))
        : { [keyword]: bound };
    }
    case 'multipleOf':
      return exactly((value) => isMultipleOf(value, rules.multipleOf ?? 1));
    case 'pattern':
      return { pattern: rules.pattern?.source };
    case 'uniqueItems':
      if (!rules.uniqueItems) return {};
      return {
        passes: (value: unknown) =>
          !Array.isArray(value) || new Set(value.map(canonicalJson)).size === value.length,
      };
    default:
      return { [keyword]: rules[keyword] };
  }
}
