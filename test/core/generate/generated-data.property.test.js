import { Ajv2020 } from 'ajv/dist/2020.js';
import addFormats from 'ajv-formats';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { getGenerator } from '../../../src/core/generate/generate.ts';
import { SHAPES } from '../../../src/core/generate/run.ts';
import { vocabulary } from '../../../src/core/generate/vocabulary/index.ts';
import { SchemaSet } from '../../../src/core/schema/schema-set.ts';

// Each schema is built to be satisfiable. Plain ajv checks the values, not our own validator.
const some = (fields) => fc.record(fields, { requiredKeys: [], noNullPrototype: true });
const NAMES = ['id', 'name', 'email', 'price', 'createdAt', 'city', 'count', 'x'];

const strings = fc.oneof(
  fc
    .tuple(fc.nat(40), fc.nat(20))
    .map(([minLength, more]) => ({ minLength, maxLength: minLength + more })),
  fc
    .constantFrom(
      'date',
      'date-time',
      'time',
      'email',
      'uri',
      'uuid',
      'ipv4',
      'ipv6',
      'hostname',
      'byte',
      'duration',
    )
    .map((format) => ({ format })),
  fc
    .tuple(
      fc.constantFrom(
        '^[a-z]+$',
        '^\\d+(\\.\\d+)?$',
        '^(ab|c)+$',
        '^[^a-z]{2,}$',
        '^x.*y$',
        '[A-F]',
      ),
      fc.integer({ min: 2, max: 30 }),
    )
    .map(([pattern, length]) => ({ pattern, minLength: length, maxLength: length + 1 })),
  fc.constant({ not: { enum: ['string', ''] } }),
);

const numbers = fc
  .tuple(
    fc.constantFrom('integer', 'number'),
    fc.integer({ min: -5000, max: 5000 }),
    fc.integer({ min: 30, max: 900 }),
    fc.constantFrom(undefined, 2, 7, 0.25),
    fc.nat(8),
  )
  .map(([type, low, span, multipleOf, bounds]) => ({
    type,
    multipleOf,
    ...[{}, { minimum: low }, { exclusiveMinimum: low }][bounds % 3],
    ...[{}, { maximum: low + span }, { exclusiveMaximum: low + span }][Math.floor(bounds / 3)],
  }));

const { schema: schemas } = fc.letrec((tie) => ({
  schema: fc.oneof(
    { maxDepth: 3 },
    tie('leaf'),
    tie('object'),
    tie('array'),
    tie('union'),
    tie('conditional'),
  ),
  leaf: fc.oneof(
    strings.map((rules) => ({ type: 'string', ...rules })),
    strings.map((rules) => ({ type: ['string', 'null'], ...rules })),
    numbers,
    fc.constantFrom({ type: 'boolean' }, { enum: ['a', 2, null] }, { const: { a: [1] } }, {}),
  ),
  object: fc
    .tuple(
      fc.uniqueArray(fc.tuple(fc.constantFrom(...NAMES), tie('schema'), fc.boolean()), {
        maxLength: 4,
        selector: ([name]) => name,
      }),
      fc.nat(4),
      tie('leaf'),
    )
    .map(([fields, variant, extra]) => {
      const properties = Object.fromEntries(fields.map(([name, schema]) => [name, schema]));
      const base = {
        type: 'object',
        properties,
        required: fields.flatMap(([name, , isRequired]) => (isRequired ? name : [])),
      };
      return [
        base,
        { ...base, additionalProperties: false, minProperties: fields.length },
        { ...base, additionalProperties: extra, minProperties: fields.length + 2 },
        {
          allOf: [base, { properties: { more: extra }, required: ['more'] }],
          unevaluatedProperties: false,
        },
        { ...base, dependentRequired: { id: ['other'] } },
      ][variant];
    }),
  array: fc.oneof(
    fc
      .tuple(tie('schema'), some({ minItems: fc.nat(3), maxItems: fc.integer({ min: 3, max: 5 }) }))
      .map(([items, limits]) => ({ type: 'array', items, ...limits })),
    fc
      .tuple(numbers, fc.nat(3))
      .map(([items, minItems]) => ({ type: 'array', items, minItems, uniqueItems: true })),
    fc.array(tie('schema'), { minLength: 1, maxLength: 3 }).map((prefixItems) => ({
      type: 'array',
      prefixItems,
      items: false,
      minItems: prefixItems.length,
    })),
    tie('leaf').map((contains) => ({ type: 'array', contains })),
  ),
  union: fc.oneof(
    fc.array(tie('schema'), { minLength: 1, maxLength: 3 }).map((anyOf) => ({ anyOf })),
    fc.array(tie('schema'), { minLength: 2, maxLength: 3 }).map((values) => ({
      oneOf: values.map((value, i) => ({
        type: 'object',
        properties: { [`key${i}`]: value },
        required: [`key${i}`],
      })),
    })),
  ),
  conditional: fc.tuple(tie('leaf'), tie('schema')).map(([one, other]) => ({
    type: 'object',
    properties: { flag: { type: 'boolean' } },
    if: { properties: { flag: { const: true } }, required: ['flag'] },
    then: { properties: { value: one }, required: ['value'] },
    else: { properties: { value: other }, required: ['value'] },
  })),
}));

test('every generated value, in every mode and shape, validates', () => {
  const ajv = addFormats(
    new Ajv2020({ strict: false, validateSchema: false, code: { optimize: false } }),
  );
  const warnings = [];
  const set = new SchemaSet({
    dialect: 'json-schema',
    resolve: () => undefined,
    named: () => new Map(),
    warn: (_, message) => warnings.push(message),
  });
  const modes = [{}, { vocabulary }, ...SHAPES.map((shape) => ({ vocabulary, shape }))];
  const property = fc.property(schemas, fc.integer(), (built, seed) => {
    const value = JSON.parse(JSON.stringify(built));
    const validate = ajv.compile(value);
    const generate = getGenerator(
      set.getSchema({ value, source: { file: { name: 'random' }, pointer: '/schema/root' } }),
      'response',
    );
    for (const mode of modes) {
      const generated = generate(mode, seed);
      expect(
        validate(generated),
        `${mode.shape}: ${JSON.stringify(generated)} ${ajv.errorsText(validate.errors)}`,
      ).toBe(true);
      expect(generate(mode, seed)).toEqual(generated);
    }
  });
  fc.assert(property, { seed: 20261221, numRuns: 300 });
  expect(warnings).toEqual([]);
});
