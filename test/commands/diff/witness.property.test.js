import { Ajv2020 } from 'ajv/dist/2020.js';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { diffOf } from '../../support/commands.js';
import { api, json, ok, ref } from '../../support/specs.js';

const some = (required, optional) =>
  fc.record(
    { ...required, ...optional },
    { requiredKeys: Object.keys(required), noNullPrototype: true },
  );
const typed = (...names) => ({ type: fc.constantFrom(...names, [names[0], 'null']) });
const small = fc.integer({ min: 0, max: 3 });
const large = fc.integer({ min: 3, max: 6 });
const name = fc.constantFrom('a', 'b', 'c');

const { schema } = fc.letrec((tie) => {
  const child = fc.oneof({ weight: 5, arbitrary: tie('schema') }, fc.constant(ref('Root')));
  return {
    schema: fc.oneof(
      { maxDepth: 3 },
      some(typed('string'), {
        minLength: small,
        maxLength: large,
        pattern: fc.constantFrom('^[a-z]*$', '^[ab]+$'),
      }),
      some(typed('integer', 'number'), {
        minimum: small,
        exclusiveMaximum: large,
        multipleOf: fc.constantFrom(1, 2),
      }),
      some({ enum: fc.uniqueArray(fc.constantFrom('x', 'y', 1, true, null), { minLength: 1 }) }),
      some(
        { ...typed('array'), items: child },
        { minItems: fc.constantFrom(0, 1), maxItems: large, uniqueItems: fc.boolean() },
      ),
      some(
        { ...typed('object'), properties: fc.dictionary(name, child, { noNullPrototype: true }) },
        { required: fc.uniqueArray(name, { maxLength: 2 }), additionalProperties: fc.boolean() },
      ),
      ...['anyOf', 'oneOf', 'allOf'].map((keyword) =>
        some({ [keyword]: fc.array(tie('schema'), { minLength: 1, maxLength: 2 }) }),
      ),
    ),
  };
});

/** Two objects that share some of their properties, as two versions of one schema do. */
const versions = fc
  .tuple(schema, schema, schema)
  .map(([kept, ...changed]) =>
    changed.map((value) => ({ type: 'object', properties: { kept, value } })),
  );

const toSpec = (root) =>
  api(
    { '/': { post: { requestBody: json(ref('Root')), responses: ok(ref('Root')) } } },
    { openapi: '3.1.0', components: { schemas: { Root: root } } },
  );

/** A plain ajv judges, with none of apimock's code in between. */
const accepts = (root, value) =>
  new Ajv2020({ strict: false, meta: false, validateSchema: false }).validate(
    { ...ref('Root'), components: { schemas: { Root: root } } },
    value,
  );

test('a spec never differs from itself', async () => {
  const property = fc.asyncProperty(versions, async ([root]) => {
    expect(await diffOf(toSpec(root), toSpec(root))).toEqual([]);
  });
  await fc.assert(property, { seed: 20, numRuns: 300 });
});

test('every witness is accepted by one spec and refused by the other', async () => {
  let witnessCount = 0;
  const property = fc.asyncProperty(versions, async ([old, now]) => {
    for (const { witness } of await diffOf(toSpec(old), toSpec(now))) {
      if (!witness) continue;
      witnessCount++;
      const verdicts = { old: accepts(old, witness.value), new: accepts(now, witness.value) };
      expect(verdicts).toEqual({
        old: witness.acceptedBy === 'old',
        new: witness.acceptedBy === 'new',
      });
    }
  });
  await fc.assert(property, { seed: 20, numRuns: 300 });
  expect(witnessCount).toBeGreaterThan(200);
});
