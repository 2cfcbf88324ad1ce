import type { JsonObject } from '../../base/json.ts';
import { memoize } from '../../base/memo.ts';
import { childSource, type Source } from '../../base/source.ts';
import { describeType } from '../schema/messages.ts';
import type { Outline } from '../schema/outline.ts';
import type { Violations } from './violation.ts';

const MAX_WARNINGS = 100;

/** Maps the properties that every declaration marks as deprecated to their place in the spec. */
function findDeprecated({ members, propertyNames }: Outline): Map<string, Source | undefined> {
  const deprecated = new Map<string, Source | undefined>();
  for (const name of propertyNames) {
    const declared = members.flatMap(({ rules }) => rules.properties?.get(name) ?? []);
    if (declared.every(({ rules }) => rules.deprecated)) deprecated.set(name, declared[0]?.source);
  }
  return deprecated;
}

/**
 * Finds the `properties` keyword that is meant to be complete. There is none if a schema says
 * anything about other properties, because validation then decides about those.
 */
function findPropertyList({ members }: Outline): Source | undefined {
  const describesOthers = members.some(
    ({ rules }) =>
      rules.additionalProperties ?? rules.patternProperties ?? rules.unevaluatedProperties,
  );
  if (describesOthers) return undefined;
  const owner = members.find(({ rules }) => rules.properties?.size);
  return owner && childSource(owner.source, 'properties');
}

const getPropertyFacts = memoize((outline: Outline) => ({
  propertyList: findPropertyList(outline),
  required: new Set(outline.members.flatMap(({ rules }) => rules.required ?? [])),
  deprecated: findDeprecated(outline),
}));

/**
 * Warns of properties that the spec allows but does not mention, and of deprecated ones in a
 * request. `path` is changed in place, so that a valid body allocates no path for each value.
 */
export function findUndocumented(
  value: unknown,
  outline: Outline,
  violations: Violations,
  path: (string | number)[] = ['body'],
): void {
  if (typeof value !== 'object' || value === null || outline.members.length === 0) return;
  if (violations.list.length >= MAX_WARNINGS) return;
  if (Array.isArray(value)) {
    const rest = outline.item();
    const isTuple = outline.find('prefixItems') !== undefined;
    for (let i = 0; i < value.length; i++) {
      path.push(i);
      findUndocumented(value[i], isTuple ? outline.item(i) : rest, violations, path);
      path.pop();
    }
    return;
  }
  const { propertyList, required, deprecated } = getPropertyFacts(outline);
  for (const name in value) {
    const child = (value as JsonObject)[name];
    path.push(name);
    const isUndocumented = propertyList && !outline.propertyNames.has(name) && !required.has(name);
    if (isUndocumented && violations.list.length < MAX_WARNINGS) {
      const found = `this property is not in the spec (it is ${describeType(child)})`;
      violations.add(
        'undocumentedProperty',
        [...path],
        'a documented property',
        found,
        propertyList,
      );
    } else if (typeof child === 'object') {
      findUndocumented(child, outline.property(name), violations, path);
    }
    if (deprecated.size > 0 && violations.side === 'request' && deprecated.has(name)) {
      violations.add(
        'deprecated',
        [...path],
        'a current property',
        'this property is deprecated',
        deprecated.get(name),
      );
    }
    path.pop();
  }
}
