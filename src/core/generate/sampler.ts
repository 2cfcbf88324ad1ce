// Static values come from openapi-sampler, because Prism's users know them.
import { sample } from 'openapi-sampler';
import type { JsonType } from '../schema/schema.ts';
import { FORMAT_TEXTS } from './format-text.ts';
import type { Plan } from './plan.ts';

export function sampleNumber(plan: Plan, type: JsonType): unknown {
  const keywords = ['minimum', 'maximum', 'exclusiveMinimum', 'exclusiveMaximum'] as const;
  const bounds = Object.fromEntries(keywords.map((keyword) => [keyword, plan.all(keyword)[0]]));
  // The sampler does not read bigints.
  if (Object.values(bounds).some((bound) => typeof bound === 'bigint')) return 0;
  return sample({ type: type as 'number', format: plan.all('format')[0], ...bounds });
}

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
  // The sampler warns on the console about lengths that a date cannot have.
  const lengths = /date|time/.test(format ?? '') ? {} : { minLength, maxLength };
  const schema = { type: 'string', format, ...lengths } as const;
  const holder = sample({ type: 'object', properties: { [`_${plan.task.name}`]: schema } });
  return String(Object.values(holder as object)[0]);
}
