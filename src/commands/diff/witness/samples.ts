import { asObject, isObject, type JsonObject } from '../../../base/json.ts';
import { memoize } from '../../../base/memo.ts';
import { getGenerator } from '../../../core/generate/generate.ts';
import type { Shape } from '../../../core/generate/run.ts';
import { type Rules, Schema, type Side } from '../../../core/schema/schema.ts';
import type { Kind, Variant } from '../schemas/variants.ts';

export const PLAIN_VALUES: Record<Kind, unknown> = {
  string: 'string',
  number: 0,
  boolean: true,
  array: [],
  object: {},
  null: null,
};

/** Caches tell schemas apart by their ids, and those of a spec count upwards. */
let lastId = 0;

/** A schema that is in no spec, and that belongs to the same one as `like`. */
const createSchema = (like: Schema, rules: Rules): Schema =>
  new Schema(--lastId, like.owner, like.source, () => rules, []);

const toSchema = memoize((variant: Variant): Schema | undefined => {
  const { members, kind, isInteger } = variant;
  // The variant has chosen its branches, which are among the members.
  const unionsRemoved = {
    oneOf: undefined,
    anyOf: undefined,
    allOf: undefined,
    discriminator: undefined,
  };
  const allOf = members.map((member) =>
    createSchema(member, { ...member.rules, ...unionsRemoved }),
  );
  return (
    members[0] &&
    createSchema(members[0], { type: [kind === 'number' && isInteger ? 'integer' : kind], allOf })
  );
});

/** Makes a value that a variant most likely accepts. */
export function sampleVariant(
  variant: Variant,
  flow: Side,
  shape: Shape = 'minimal',
  seed = 0,
): unknown {
  if (variant.values) return variant.values[seed % variant.values.length];
  const schema = toSchema(variant);
  const value = schema ? getGenerator(schema, flow)({ shape }, seed) : PLAIN_VALUES[variant.kind];
  const { tag } = variant;
  return tag && isObject(value) ? putFirst(value, tag.propertyName, tag.value) : value;
}

const combine = memoize((schemas: readonly Schema[]): Schema | undefined => {
  const [first, second] = schemas;
  return first && second ? createSchema(first, { allOf: [...schemas] }) : first;
});

/** Makes a value that all of some schemas most likely accept. */
export function sampleSchemas(
  schemas: readonly Schema[],
  flow: Side,
  shape: Shape = 'minimal',
  seed = 0,
): unknown {
  const schema = combine(schemas);
  return schema ? getGenerator(schema, flow)({ shape }, seed) : `string${seed || ''}`;
}

/** The property that matters comes first, so that it shows even if the value is cut short. */
export const putFirst = (object: unknown, name: string, value: unknown): JsonObject =>
  Object.fromEntries([
    [name, value],
    ...Object.entries(asObject(object)).filter(([key]) => key !== name),
  ]);
