import { getOwn, isObject } from '../../../base/json.ts';
import { didYouMean } from '../../../base/nearest.ts';
import type { Warn } from '../../../base/source.ts';
import type { Operation } from '../../../core/contract/model.ts';
import { ACTIONS, type Overrides } from '../resource.ts';

type Check = (value: unknown) => boolean;

const isText: Check = (value) => typeof value === 'string';
const isTextOrFalse: Check = (value) => isText(value) || value === false;
const isMapOf =
  (check: Check): Check =>
  (value) =>
    isObject(value) && Object.values(value).every(check);

const CHECKS: Record<keyof Overrides, Check> = {
  name: isText,
  id: isText,
  key: isText,
  parentKey: isText,
  items: isText,
  item: isText,
  action: (value) => ACTIONS.some((action) => action === value),
  singleton: (value) => typeof value === 'boolean',
  sets: isObject,
  references: isMapOf(isTextOrFalse),
  counts: isMapOf(isTextOrFalse),
  selfLink: isTextOrFalse,
  setBy: isMapOf((value) => value === 'client' || value === 'server'),
};

export function parseOverrides({ resourceHint, source }: Operation, warn: Warn): Overrides {
  if (typeof resourceHint === 'string') return { name: resourceHint };
  if (!isObject(resourceHint)) return {};
  const overrides: Record<string, unknown> = {};
  for (const [key, value] of Object.entries(resourceHint)) {
    const check = getOwn(CHECKS, key) as Check | undefined;
    if (!check) {
      warn(
        source,
        `x-apimock-resource has no field "${key}".${didYouMean(key, Object.keys(CHECKS))}`,
      );
    } else if (check(value)) {
      overrides[key] = value;
    } else {
      const found = JSON.stringify(value);
      warn(source, `"${key}" in x-apimock-resource cannot be ${found}, so it is ignored.`);
    }
  }
  return overrides.sets ? { action: 'act', ...overrides } : overrides;
}
