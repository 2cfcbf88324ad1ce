import type { SchemaObject } from 'ajv';
import { isMultipleOf } from '../../base/decimal.ts';
import { canonicalJson } from '../../base/json.ts';
import { type BigIntSubstitutes, hasBigInt } from './bigint-substitutes.ts';
import { INTEGER_FORMATS, STRING_FORMATS } from './formats.ts';
import type { Numeric, Rules } from './schema.ts';

/** The keywords that check a value by itself, with no other schema involved. */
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

/** A longer enum is looked up in a Set, because ajv compares the values one by one. */
const MAX_AJV_ENUM_LENGTH = 19;

const BOUNDS = {
  minimum: (value: Numeric, bound: Numeric) => value >= bound,
  maximum: (value: Numeric, bound: Numeric) => value <= bound,
  exclusiveMinimum: (value: Numeric, bound: Numeric) => value > bound,
  exclusiveMaximum: (value: Numeric, bound: Numeric) => value < bound,
};

/**
 * Turns one constraint into a schema for ajv. Where ajv would round a number or be slow, the schema
 * calls back through the custom keyword `passes`.
 */
export function constraintToAjv(
  keyword: Constraint,
  rules: Rules,
  bigInts: BigIntSubstitutes,
): SchemaObject {
  const testExactNumber = (test: (value: Numeric) => boolean): SchemaObject => ({
    passes: (value: unknown) =>
      typeof value !== 'number' || test(bigInts.restore(value) as Numeric),
  });
  switch (keyword) {
    case 'const':
    case 'enum': {
      const values = keyword === 'const' ? [rules.const] : (rules.enum ?? []);
      const isSimple =
        values.every((value) => value === null || typeof value !== 'object') && !hasBigInt(values);
      if (isSimple && values.length > 0 && values.length <= MAX_AJV_ENUM_LENGTH) {
        return { enum: values };
      }
      const allowed = new Set(values.map(canonicalJson));
      return { passes: (value: unknown) => allowed.has(canonicalJson(bigInts.restore(value))) };
    }
    case 'format': {
      const format = rules.format ?? '';
      const range = INTEGER_FORMATS.get(format);
      if (range) return testExactNumber((value) => value >= range[0] && value <= range[1]);
      return Object.hasOwn(STRING_FORMATS, format) ? { format } : {};
    }
    case 'minimum':
    case 'maximum':
    case 'exclusiveMinimum':
    case 'exclusiveMaximum': {
      const bound = rules[keyword] ?? 0;
      return typeof bound === 'bigint'
        ? testExactNumber((value) => BOUNDS[keyword](value, bound))
        : { [keyword]: bound };
    }
    case 'multipleOf':
      return testExactNumber((value) => isMultipleOf(value, rules.multipleOf ?? 1));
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
