// Static values come from openapi-sampler, because Prism's users know them. The sampler is asked
// about one level of a schema at a time, and each answer is kept. Given a whole schema, it would
// read every `$ref`, give megabytes for linked schemas, and spoil a body with one invalid value.
import { sample } from 'openapi-sampler';
import { impliedType } from '../schema/outline.ts';
import type { JsonType, Rules } from '../schema/schema.ts';
import { FORMAT_TEXTS } from './format-text.ts';
import type { Plan } from './plan.ts';
import type { Run } from './run.ts';

type SamplerSchema = Parameters<typeof sample>[0];

/**
 * Whether the sampler also decides the structure of a value. In a request it does not: there a
 * default is safer than an enum's first value, and a real server may reject made-up keys.
 */
export function followsSampler(plan: Plan, run: Run): boolean {
  const { vocabulary, shape } = run.settings;
  return !vocabulary && !shape && run.variation === 0 && plan.task.side === 'response';
}

/**
 * Returns the sampler's choice among `const`, `examples`, `enum` and `default`, if there is one.
 */
export function sampleListedValue(rules: Rules): unknown {
  const { const: constant, examples, enum: options, default: defaultValue } = rules;
  const values = [constant, examples?.[0], options?.[0], defaultValue];
  if (values.every((value) => value === undefined)) return undefined;
  return sample({
    const: constant,
    examples,
    enum: options,
    default: defaultValue,
  } as SamplerSchema);
}

/** Whether the sampler gives null, as it does if a schema has no type or lists null first. */
export function samplesNull(plan: Plan): boolean {
  if (plan.members.length === 0) return false;
  const [type] = plan.all('type');
  if (type) return type[0] === 'null';
  return !plan.members.some(
    ({ rules }) => impliedType(rules) ?? rules.format ?? rules.oneOf ?? rules.anyOf,
  );
}

export function sampleBoolean(): unknown {
  return sample({ type: 'boolean' });
}

export function sampleNumber(plan: Plan, type: JsonType): unknown {
  const keywords = ['minimum', 'maximum', 'exclusiveMinimum', 'exclusiveMaximum'] as const;
  const bounds = Object.fromEntries(keywords.map((keyword) => [keyword, plan.all(keyword)[0]]));
  // The sampler does not read bigints.
  if (Object.values(bounds).some((bound) => typeof bound === 'bigint')) return 0;
  return sample({ type: type as 'number', format: plan.all('format')[0], ...bounds });
}

/** The caller applies `minItems` and `maxItems`, so that the sampler never builds a huge array. */
export function sampleArrayLength(hasItemSchema: boolean): number {
  const items = hasItemSchema ? {} : undefined;
  return (sample({ type: 'array', items }) as unknown[]).length;
}

/** Returns how many entries the sampler adds to an object's declared properties. */
export function sampleEntryCount(plan: Plan): number {
  const hasValueSchema = plan
    .all('additionalProperties')
    .some(({ rules }) => rules.never === undefined);
  const additionalProperties = hasValueSchema ? {} : undefined;
  return Object.keys(sample({ type: 'object', additionalProperties }) as object).length;
}

const NUMBER_FORMAT = /^(u?int(8|16|32|64)?|integer|long|decimal|double|float|number)$/;

function toSamplerFormat(format = ''): string | undefined {
  if (format === 'url') return 'uri';
  // The sampler looks formats up in a plain object, where `constructor` would find a function.
  return FORMAT_TEXTS.has(format) || format === 'password' ? format : undefined;
}

export function sampleString(plan: Plan, minLength: number, maxLength: number): string {
  const format = toSamplerFormat(plan.formats[0]);
  // Prism uses an older sampler, in which this one value differs.
  if (format === 'idn-email') return 'пользователь@пример.ру';
  // The sampler's "string" is not base64, so it is encoded.
  if (format === 'byte') return 'c3RyaW5n';
  // The sampler does not know that a string in a number's format holds digits.
  if (NUMBER_FORMAT.test(plan.formats[0] ?? '')) return '0';
  // The sampler warns on the console about lengths that a date cannot have.
  const lengths = /date|time/.test(format ?? '') ? {} : { minLength, maxLength };
  const schema = { type: 'string', format, ...lengths } as const;
  // The sampler derives a UUID from the property's name. A request's parameters count as
  // properties, so that each gets an id of its own.
  const { name, isProperty, side } = plan.task;
  if (format !== 'uuid' || !(isProperty || side === 'request')) return String(sample(schema));
  const holder = sample({ type: 'object', properties: { [name]: schema } });
  return String(Object.values(holder as object)[0]);
}
