// Compares the schemas at one place, and lists the subschemas that are to be compared next.
import { canonicalJson, type JsonObject, stringifyJson } from '../../../base/json.ts';
import { childSource } from '../../../base/source.ts';
import { getOutline } from '../../../core/schema/outline.ts';
import { type Schema, withAllOf } from '../../../core/schema/schema.ts';
import { getReceiver, getSender, mapPair, type Pair } from '../change.ts';
import { compareConstraints } from './constraints.ts';
import {
  type Difference,
  describeKeywordChange,
  type Findings,
  type SchemaPair,
} from './difference.ts';
import type { Fingerprints } from './fingerprints.ts';
import { compareObjects } from './objects.ts';
import { getBranchName, pairVariants, withoutCopies } from './pair-variants.ts';
import { compareItems, compareSubschemas } from './subschemas.ts';
import { compareTypes, compareValues, isScalar } from './types.ts';
import {
  collect,
  findHolder,
  KINDS,
  type Kind,
  listImpliedKinds,
  listVariants,
  type Variant,
} from './variants.ts';

/**
 * A schema with no word on its type is taken to mean that of its counterpart, if that has none
 * either.
 */
function assumeKinds(counterpart: readonly Schema[]): readonly Kind[] {
  const members = counterpart.flatMap((schema) => getOutline(schema).members);
  const implied = findHolder({ members }, 'type', 'enum', 'const') ? [] : listImpliedKinds(members);
  return implied.length > 0 ? implied : KINDS;
}

function describeBranch(variant: Variant, all: Variant[]): string {
  const name = variant.tag ? stringifyJson(variant.tag.value) : getBranchName(variant);
  return name ?? `number ${all.indexOf(variant) + 1}`;
}

function compareBranches(
  pair: SchemaPair,
  variants: Pair<Variant[]>,
  fingerprints: Fingerprints,
  found: Findings,
): void {
  const { pairs, unpaired } = pairVariants(variants, pair.flow, fingerprints);
  for (const paired of pairs) {
    const start = found.differences.length;
    found.differences.push(...compareConstraints(paired));
    if (paired.new.kind === 'object') compareObjects(paired, pair.flow, found);
    if (paired.new.kind === 'array') compareItems(paired, found);
    compareSubschemas(paired, fingerprints, found);
    for (const difference of paired.split ? found.differences.slice(start) : []) {
      difference.phrase += ` (in one branch of the ${paired.split} union)`;
      // Another of the receiver's branches may take what this one refuses.
      if (paired.split === getReceiver(pair.flow)) difference.weight ??= 'doubtful';
    }
  }
  for (const version of ['old', 'new'] as const) {
    for (const variant of unpaired[version]) {
      const name = describeBranch(variant, variants[version]);
      const holder = findHolder(variant, 'oneOf', 'anyOf', 'discriminator');
      found.differences.push({
        rule: holder?.rules.anyOf ? 'anyOf' : 'oneOf',
        effect: version === 'old' ? 'narrows' : 'widens',
        phrase: version === 'old' ? `lost its branch ${name}` : `has a new branch, ${name}`,
        detail: [version, name],
        holder,
        variants: { [version]: variant },
      });
    }
  }
}

/** A `oneOf` refuses a value that fits two branches, so one more branch can also refuse more. */
function suspectOverlap(
  pair: SchemaPair,
  members: Pair<Schema[]>,
  variants: Pair<Variant[]>,
): Difference[] {
  const receiver = getReceiver(pair.flow);
  const sender = getSender(pair.flow);
  const unions = mapPair(members, (list) =>
    list.find(({ rules }) => rules.oneOf && !rules.discriminator),
  );
  const counts = mapPair(unions, (union) => union?.rules.oneOf?.length ?? 1);
  if (counts[receiver] <= counts[sender]) return [];
  return variants[sender].map((variant) => ({
    rule: 'oneOf',
    effect: 'both',
    // Few validators hold a value to "exactly one", so an overlap is breaking only in a new union.
    weight: unions[sender] ? 'suspectedWarning' : 'suspectedBreaking',
    phrase: `has ${receiver === 'new' ? 'a value that now fits' : 'a new value that fits'} several branches of "oneOf"`,
    detail: 'overlap',
    holder: unions[receiver],
    variants: { [sender]: variant },
  }));
}

function describeXml(xml: JsonObject | undefined): string | undefined {
  const inForce = Object.entries(xml ?? {}).filter(
    ([key, value]) => value && !/^(prefix$|x-)/.test(key),
  );
  return inForce.length > 0 ? canonicalJson(Object.fromEntries(inForce)) : undefined;
}

/** Compares what is no constraint, and still changes what a message looks like or means. */
function compareAnnotations(
  pair: SchemaPair,
  members: Pair<Schema[]>,
  variants: Pair<Variant[]>,
): Difference[] {
  const differences: Difference[] = [];
  const compare = (
    keyword: 'default' | 'discriminator' | 'xml',
    describe: (holder: Schema) => string | undefined,
    judge: (texts: Pair<string | undefined>) => Pick<Difference, 'effect' | 'weight'>,
  ): void => {
    const holders = mapPair(members, (list) => findHolder({ members: list }, keyword));
    const texts = mapPair(holders, (holder) => holder && describe(holder));
    if (texts.old === texts.new) return;
    differences.push({
      ...judge(texts),
      rule: keyword,
      phrase: describeKeywordChange(keyword, texts),
      detail: texts,
      holder: holders.new ?? holders.old,
      source: holders.new && childSource(holders.new.source, keyword),
      variants: mapPair(variants, (list) => list[0]),
    });
  };
  compare(
    'default',
    ({ rules }) =>
      rules.default === null ? undefined : canonicalJson(rules.default).slice(0, 200),
    (texts) => ({ effect: texts.old === undefined ? 'none' : 'both', weight: 'warning' }),
  );
  compare(
    'discriminator',
    ({ rules }) => stringifyJson(rules.discriminator?.propertyName),
    (texts) => ({ effect: 'both', weight: texts.old && texts.new ? 'breaking' : 'doubtful' }),
  );
  if (pair.format === 'xml')
    compare(
      'xml',
      ({ rules }) => describeXml(rules.xml),
      () => ({ effect: 'both' }),
    );
  return differences;
}

/** In a URL or a form, a single value is also a list of one. */
function findListOfOne(pair: SchemaPair, variants: Pair<Variant[]>): Variant | undefined {
  const isValue = ({ kind }: Variant): boolean => kind !== 'null';
  const sent = variants[getSender(pair.flow)].filter(isValue);
  const [list, ...others] = variants[getReceiver(pair.flow)].filter(isValue);
  const isWrapped =
    pair.format === 'text' && sent.length > 0 && sent.every(isScalar) && others.length === 0;
  const takesOne = list?.kind === 'array' && collect(list, 'minItems').every((count) => count <= 1);
  return isWrapped && takesOne ? list : undefined;
}

function compareWithList(pair: SchemaPair, variants: Pair<Variant[]>, list: Variant): Findings {
  const firsts = mapPair(variants, ([first]) => first as Variant);
  const schemas = {
    old: pair.old,
    new: pair.new,
    [getReceiver(pair.flow)]: collect(list, 'items'),
  };
  const phrase = pair.flow === 'request' ? 'may now be a list' : 'is no longer a list';
  return {
    differences: [
      {
        rule: 'type',
        effect: 'none',
        phrase,
        detail: 'list',
        holder: pair.new[0],
        variants: firsts,
      },
    ],
    descents: [{ ...schemas, step: { kind: 'same' }, holder: undefined, variants: firsts }],
  };
}

export function compareSchemas(pair: SchemaPair, fingerprints: Fingerprints): Findings {
  const before = listVariants(pair.old, assumeKinds(pair.new));
  const after = listVariants(pair.new, assumeKinds(pair.old));
  const variants = { old: before.variants, new: after.variants };
  const list = findListOfOne(pair, variants);
  if (list) return compareWithList(pair, variants, list);

  const found: Findings = { differences: compareTypes(pair, variants), descents: [] };
  // If one side allows any value, the change of type says it all.
  const saysNothing = (schemas: readonly Schema[]): boolean =>
    schemas.every(
      (schema) => getOutline(schema).types.size === 0 && !getOutline(schema).find('not'),
    );
  const isOfAnyValue =
    found.differences.length > 0 && (saysNothing(pair.old) || saysNothing(pair.new));
  if (isOfAnyValue && variants.old.length * variants.new.length > 0) return found;
  for (const kind of KINDS) {
    const ofKind = mapPair(variants, (all) => all.filter((variant) => variant.kind === kind));
    if (ofKind.old.length === 0 || ofKind.new.length === 0) continue;
    const open = mapPair(ofKind, (all) => all.filter(({ values }) => !values));
    if (open.old.length < ofKind.old.length || open.new.length < ofKind.new.length) {
      found.differences.push(...compareValues(pair, ofKind));
    }
    if (open.old.length > 0 && open.new.length > 0)
      compareBranches(pair, mapPair(open, withoutCopies), fingerprints, found);
  }
  const members = { old: withAllOf(pair.old), new: withAllOf(pair.new) };
  found.differences.push(
    ...suspectOverlap(pair, members, variants),
    ...compareAnnotations(pair, members, variants),
  );
  const [schema] = pair.new;
  if (schema && !(before.isComplete && after.isComplete)) {
    schema.owner.warn(
      schema.source,
      'This schema has too many combinations of branches, so some are not compared.',
    );
  }
  return found;
}
