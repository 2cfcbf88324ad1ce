import { expect, test } from 'vitest';
import { diffOf, summarize } from '../../support/commands.js';
import {
  api,
  DONE,
  giving,
  integer,
  json,
  listOf,
  number,
  object,
  ok,
  ref,
  string,
  taking,
} from '../../support/specs.js';

const sending = (schema, schemas) => taking(schema, schemas, '3.1.0');
const closed = (schema) => ({ ...schema, additionalProperties: false });
const CAT = object({ lives: integer }, ['lives']);
const DOG = object({ breed: string }, ['breed']);

// In each row the second schema accepts less than the first.
const NARROWINGS = [
  ['type', { type: ['string', 'null'] }, string],
  ['type', number, integer],
  ['enum', { enum: ['a', 'b'] }, { const: 'a' }],
  ['enum', string, { ...string, enum: ['a'] }],
  ['minimum', { ...number, minimum: 0 }, { ...number, exclusiveMinimum: 0 }],
  ['maximum', integer, { ...integer, maximum: 9 }],
  ['multipleOf', { ...integer, multipleOf: 2 }, { ...integer, multipleOf: 4 }],
  ['format', { ...integer, format: 'int64' }, { ...integer, format: 'int32' }],
  ['format', string, { ...string, format: 'uuid' }],
  ['maxLength', { ...string, maxLength: 9 }, { ...string, maxLength: 5 }],
  ['pattern', string, { ...string, pattern: '^[a-z]+$' }],
  ['minItems', listOf(string), { ...listOf(string), minItems: 1 }],
  ['uniqueItems', listOf(string), { ...listOf(string), uniqueItems: true }],
  ['contains', listOf(integer), { ...listOf(integer), contains: { const: 5 } }],
  ['required', object({ a: string }), object({ a: string }, ['a'])],
  ['additionalProperties', object({ a: string }), closed(object({ a: string }))],
  ['maxProperties', { type: 'object' }, { type: 'object', maxProperties: 1 }],
  [
    'dependentRequired',
    object({ a: string }),
    { ...object({ a: string }), dependentRequired: { a: ['b'] } },
  ],
  ['not', string, { ...string, not: { const: 'string' } }],
  ['oneOf', { oneOf: [CAT, DOG] }, { oneOf: [CAT] }],
];

test.each(NARROWINGS)(
  'a narrower %s breaks requests, a wider one responses, each with a witness: %j',
  async (rule, wide, narrow) => {
    const nest = (schema) =>
      object({ id: integer, items: listOf(object({ value: schema })) }, ['id']);
    const judge = async (build, old, now) =>
      (await diffOf(build(nest(old)), build(nest(now)))).map((change) => [
        change.level,
        change.rule,
        change.witness?.acceptedBy,
      ]);
    expect(await judge(sending, wide, narrow)).toEqual([['breaking', rule, 'old']]);
    expect(await judge(giving, narrow, wide)).toEqual([['breaking', rule, 'new']]);
    expect(await judge(sending, narrow, wide)).toEqual([['safe', rule, undefined]]);
    expect(await judge(giving, wide, narrow)).toEqual([['safe', rule, undefined]]);
  },
);

test.each([
  [
    'a flattened allOf',
    { allOf: [object({ a: string }, ['a']), object({ b: string })] },
    object({ a: string, b: string }, ['a']),
  ],
  ['an inlined reference', ref('Cat'), CAT],
  ['reordered branches', { oneOf: [CAT, DOG] }, { oneOf: [DOG, ref('Cat')] }],
  ['an enum as a union', { enum: ['a', 'b'] }, { anyOf: [{ const: 'b' }, { const: 'a' }] }],
  ['null as a branch', { type: ['string', 'null'] }, { anyOf: [string, { type: 'null' }] }],
  [
    'an exclusive bound of integers',
    { ...integer, exclusiveMinimum: 0 },
    { ...integer, minimum: 1 },
  ],
  ['a stated type', { properties: { a: string } }, object({ a: string })],
  [
    'other words',
    { ...string, description: 'A' },
    { ...string, description: 'B', examples: ['b'] },
  ],
])('%s is no change', async (_, one, other) => {
  for (const build of [sending, giving]) {
    expect(await diffOf(build(one, { Cat: CAT }), build(other, { Cat: CAT }))).toEqual([]);
  }
});

test.each([
  [
    sending,
    object({ a: string, b: string }),
    object({ a: string }),
    ['warning: body.b was removed'],
  ],
  [
    sending,
    closed(object({ a: string, b: string })),
    closed(object({ a: string })),
    ['breaking: body.b was removed'],
  ],
  [
    giving,
    object({ a: string, b: string }),
    object({ a: string }),
    ['warning: body.b was removed'],
  ],
  [
    giving,
    object({ a: string, b: string }, ['b']),
    object({ a: string }),
    ['breaking: body.b was removed'],
  ],
  [
    sending,
    { ...integer, default: 1 },
    { ...integer, default: 2 },
    ['warning: body changed its default from 1 to 2'],
  ],
  [
    sending,
    object({ a: string }),
    object({ a: string, id: { ...integer, readOnly: true } }, ['id']),
    [],
  ],
  [
    giving,
    object({ a: string }, ['a']),
    object({ a: { ...string, writeOnly: true } }, ['a']),
    ['breaking: body.a is now writeOnly'],
  ],
  [
    giving,
    object({ a: string }, ['a']),
    {},
    ['breaking: body changed from an object to any value'],
  ],
  [
    sending,
    { ...string, pattern: '^a+$' },
    { ...string, pattern: '^a*$' },
    ['warning: body changed its pattern from ^a+$ to ^a*$'],
  ],
  [
    sending,
    { ...string, pattern: '^[ab]$' },
    { ...string, pattern: '^c$' },
    ['breaking: body changed its pattern from ^[ab]$ to ^c$'],
  ],
  [
    giving,
    CAT,
    { anyOf: [object({ lives: integer, age: integer }, ['lives']), DOG] },
    ['breaking: body has a new branch, number 2', 'safe: body.age was added'],
  ],
])('levels, case %#', async (build, old, now, expected) => {
  expect(summarize(await diffOf(build(old), build(now)))).toEqual(expected);
});

test('a discriminator is compared by its tags, and not by the names behind them', async () => {
  const union = (mapping, propertyName = 'kind') =>
    giving(
      { oneOf: Object.values(mapping).map(ref), discriminator: { propertyName, mapping } },
      { Cat: CAT, Feline: { ...CAT }, Dog: DOG },
    );
  const old = union({ cat: 'Cat' });
  expect(await diffOf(old, union({ cat: 'Feline' }))).toEqual([]);
  expect(summarize(await diffOf(old, union({ cat: 'Cat', dog: 'Dog' })))).toEqual([
    'breaking: body has a new branch, "dog"',
  ]);
  expect(summarize(await diffOf(old, union({ cat: 'Cat' }, 'type')))).toEqual([
    'breaking: body changed its discriminator from "kind" to "type"',
  ]);
});

test('one change in a shared, recursive schema is one entry, with the operations that it breaks', async () => {
  const withStates = (states) =>
    api(
      {
        '/nodes': {
          get: { responses: ok(listOf(ref('Node'))) },
          post: { requestBody: json(ref('Node')), responses: DONE },
        },
        '/tree': { get: { responses: ok(object({ root: ref('Node') })) } },
      },
      {
        components: {
          schemas: { Node: object({ state: { enum: states }, children: listOf(ref('Node')) }) },
        },
      },
    );
  const changes = await diffOf(withStates(['on']), withStates(['on', 'off']));
  expect(changes).toMatchObject([
    {
      level: 'breaking',
      message: 'Node.state now also allows "off"',
      operations: [
        { operation: 'GET /nodes', status: '200', place: 'body[].state' },
        { operation: 'GET /tree', status: '200', place: 'body.root.state' },
      ],
      witness: { value: [{ state: 'off' }], part: 'off', refusal: 'expected "on", found "off"' },
    },
  ]);
});

test('a union inside a branch that adds nothing is no lost or new branch', async () => {
  const address = closed({ ...object({ v4: string, v6: string }), minProperties: 1 });
  const strict = { ...address, anyOf: [{ required: ['v4'] }, { required: ['v6'] }] };
  for (const build of [sending, giving]) {
    const [one, other] = [address, strict].map((Address) =>
      build({ oneOf: [ref('Address'), CAT] }, { Address }),
    );
    const changes = [...(await diffOf(one, other)), ...(await diffOf(other, one))];
    expect(changes.filter(({ level, rule }) => level === 'breaking' || rule === 'oneOf')).toEqual(
      [],
    );
  }
});

test('$recursiveRef means its anchor, and not the file', async () => {
  const filter = {
    $recursiveAnchor: true,
    ...object({ all: listOf({ $recursiveRef: '#' }), field: string }),
  };
  const plain = object({ all: listOf(ref('Filter')), field: string });
  expect(
    await diffOf(
      giving(ref('Filter'), { Filter: filter }),
      giving(ref('Filter'), { Filter: plain }),
    ),
  ).toEqual([]);
});
