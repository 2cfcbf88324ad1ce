import type { JsonObject } from '../../base/json.ts';
import { memoize } from '../../base/memo.ts';
import { childSource } from '../../base/source.ts';
import { describeType } from '../schema/messages.ts';
import type { Outline } from '../schema/outline.ts';
import type { Violations } from './violation.ts';

const MAX_WARNINGS = 100;

const traitsOf = memoize(({ members, propertyNames }: Outline) => {
  const speaksOfOthers = members.some(
    ({ rules }) =>
      rules.additionalProperties ?? rules.patternProperties ?? rules.unevaluatedProperties,
  );
  const lister = members.find(({ rules }) => rules.properties?.size);
  return {
    /** Where properties are listed with no word on others, another one is allowed but unknown to readers. */
    listedAt: lister && !speaksOfOthers ? childSource(lister.source, 'properties') : undefined,
    required: new Set(members.flatMap(({ rules }) => rules.required ?? [])),
    deprecated: new Map(
      [...propertyNames].flatMap((name) => {
        const declared = members.flatMap(({ rules }) => rules.properties?.get(name) ?? []);
        return declared.every(({ rules }) => rules.deprecated) ? [[name, declared[0]?.source]] : [];
      }),
    ),
  };
});

/** Warns of properties that the contract allows but does not mention, and of deprecated ones that a request sends. */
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
  const { listedAt, required, deprecated } = traitsOf(outline);
  for (const name in value) {
    const child = (value as JsonObject)[name];
    path.push(name);
    if (
      listedAt &&
      !outline.propertyNames.has(name) &&
      !required.has(name) &&
      violations.list.length < MAX_WARNINGS
    ) {
      violations.add(
        'undocumentedProperty',
        [...path],
        'only documented properties',
        `${describeType(child)} that is not documented`,
        listedAt,
      );
    } else if (typeof child === 'object')
      findUndocumented(child, outline.property(name), violations, path);
    if (deprecated.size > 0 && violations.side === 'request' && deprecated.has(name)) {
      violations.add(
        'deprecated',
        [...path],
        'no use of a deprecated property',
        'it in use',
        deprecated.get(name),
      );
    }
    path.pop();
  }
}
