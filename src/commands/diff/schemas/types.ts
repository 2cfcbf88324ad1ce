// Compares which kinds of value, and which listed values, two schemas allow.
import { canonicalJson, stringifyJson } from '../../../base/json.ts';
import { formatList } from '../../../base/wording.ts';
import { coerce } from '../../../core/codecs/coerce.ts';
import { describeTypes } from '../../../core/schema/messages.ts';
import { getOutline } from '../../../core/schema/outline.ts';
import type { JsonType } from '../../../core/schema/schema.ts';
import { accepts } from '../../../core/schema/validator.ts';
import { getReceiver, getSender, mapPair, type Pair, type Version } from '../change.ts';
import { locateKeyword } from './constraints.ts';
import { type Difference, type SchemaPair, toEffect } from './difference.ts';
import { findHolder, type Variant } from './variants.ts';

const OTHER: Pair<Version> = { old: 'new', new: 'old' };

const toType = ({ kind, isInteger }: Variant): JsonType =>
  kind === 'number' && isInteger ? 'integer' : kind;

export const isScalar = ({ kind }: Variant): boolean =>
  kind === 'string' || kind === 'number' || kind === 'boolean';

const isFreeText = (variant: Variant): boolean =>
  variant.kind === 'string' &&
  !variant.values &&
  !findHolder(variant, 'pattern', 'format', 'maxLength') &&
  variant.members.every(({ rules }) => (rules.minLength ?? 0) <= 1);

/**
 * Whether one side accepts a value. In text, it gets the value's text and reads that its own way.
 */
export function isAccepted(pair: SchemaPair, version: Version, value: unknown): boolean {
  const isText = pair.format !== 'json' && typeof value !== 'object';
  return pair[version].every(
    (schema) =>
      accepts(schema, value, pair.flow) ||
      (isText && accepts(schema, coerce(String(value), getOutline(schema)), pair.flow)),
  );
}

/** The variants of one side whose kind the other side has no place for. */
function findMissingKinds(
  pair: SchemaPair,
  variants: Pair<Variant[]>,
  version: Version,
): Variant[] {
  const others = variants[OTHER[version]];
  const isTakenAsText = (variant: Variant): boolean =>
    pair.format !== 'json' &&
    isScalar(variant) &&
    (variant.values?.every((value) => isAccepted(pair, OTHER[version], value)) ??
      others.some(isFreeText));
  return variants[version].filter(
    (variant) => !others.some(({ kind }) => kind === variant.kind) && !isTakenAsText(variant),
  );
}

function describeTypeChange(variants: Pair<Variant[]>, missing: Pair<Variant[]>): string {
  const describe = (list: Variant[]): string => {
    const types = new Set(list.map(toType));
    return types.size > 5 ? 'any value' : describeTypes(types) || 'no value';
  };
  const isShort = (list: Variant[]): boolean => new Set(list.map(toType)).size < 3;
  const keepsKind = variants.old.some(({ kind }) =>
    variants.new.some((variant) => variant.kind === kind),
  );
  if (keepsKind && missing.old.length === 0 && isShort(missing.new))
    return `may now be ${describe(missing.new)}`;
  if (keepsKind && missing.new.length === 0 && isShort(missing.old))
    return `may no longer be ${describe(missing.old)}`;
  return `changed from ${describe(variants.old)} to ${describe(variants.new)}`;
}

export function compareTypes(pair: SchemaPair, variants: Pair<Variant[]>): Difference[] {
  const missing = {
    old: findMissingKinds(pair, variants, 'old'),
    new: findMissingKinds(pair, variants, 'new'),
  };
  const effect = toEffect(missing.old.length > 0, missing.new.length > 0);
  if (effect === 'none') return [];
  const sender = getSender(pair.flow);
  const receiver = getReceiver(pair.flow);
  const shown = {
    [sender]: missing[sender][0] ?? variants[sender][0],
    [receiver]: variants[receiver][0],
  };
  // The outermost schema is named, because a reference that may now be null has not changed itself.
  const holder = pair.new[0] ?? pair.old[0];
  const detail = mapPair(variants, (list) => [...new Set(list.map(toType))].sort());
  return [
    {
      rule: 'type',
      effect,
      phrase: describeTypeChange(variants, missing),
      detail,
      holder,
      variants: shown,
    },
  ];
}

const formatValues = (values: unknown[], conjunction: string): string =>
  formatList(
    values.map((value) => stringifyJson(value).slice(0, 60)),
    conjunction,
  );

/** Compares the variants of one kind, of which both sides have some, where any lists its values. */
export function compareValues(pair: SchemaPair, variants: Pair<Variant[]>): Difference[] {
  const listed = mapPair(
    variants,
    (list) =>
      new Map(
        list.flatMap(({ values = [] }) => values).map((value) => [canonicalJson(value), value]),
      ),
  );
  const open = mapPair(variants, (list) => list.find(({ values }) => !values));
  const firsts = mapPair(variants, ([first]) => first as Variant);
  const place = locateKeyword(firsts, 'enum', 'const');
  const differences: Difference[] = [];
  for (const version of ['old', 'new'] as const) {
    const other = OTHER[version];
    const effect = version === 'old' ? 'narrows' : 'widens';
    if (open[version] && !open[other]) {
      const all = [...listed[other].values()];
      const phrase = `is ${version === 'old' ? 'now' : 'no longer'} limited to ${formatValues(all, 'or')}`;
      const shown = { ...firsts, [version]: open[version] };
      differences.push({
        ...place,
        variants: shown,
        rule: 'enum',
        effect,
        phrase,
        detail: [effect, 'all'],
      });
      continue;
    }
    const values = [...listed[version]]
      .filter(
        ([key, value]) =>
          !listed[other].has(key) && !(open[other] && isAccepted(pair, other, value)),
      )
      .map(([, value]) => value);
    if (values.length === 0) continue;
    const phrase =
      version === 'old'
        ? `no longer allows ${formatValues(values, 'or')}`
        : `now also allows ${formatValues(values, 'and')}`;
    differences.push({
      ...place,
      rule: 'enum',
      effect,
      phrase,
      values,
      detail: [effect, values.map(canonicalJson).sort()],
    });
  }
  return differences;
}
