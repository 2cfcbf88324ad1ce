import { childSource } from '../../../base/source.ts';
import { formatList } from '../../../base/wording.ts';
import type { Schema, Side } from '../../../core/schema/schema.ts';
import { hiddenProperties } from '../../../core/schema/visibility.ts';
import { mapPair, type Pair } from '../change.ts';
import { locateKeyword } from './constraints.ts';
import type { Difference, Findings } from './difference.ts';
import { collect, type Variant } from './variants.ts';

interface Property {
  schemas: Schema[];
  /** The member that declares it, or else requires it. */
  holder: Schema;
  /** The member that requires it. */
  requiredBy?: Schema;
}

/** An object as one side sends it, without its readOnly or writeOnly properties. */
export interface ObjectView {
  variant: Variant;
  properties: Map<string, Property>;
  hidden: Set<string>;
  /** The schemas of undeclared properties. */
  others: Schema[];
  isClosed: boolean;
}

export function viewObject(variant: Variant, flow: Side): ObjectView {
  const { members } = variant;
  const hidden = new Set(members.flatMap((member) => [...hiddenProperties(member, flow)]));
  const properties = new Map<string, Property>();
  const getProperty = (name: string, holder: Schema): Property => {
    const property = properties.get(name) ?? { schemas: [], holder };
    if (!hidden.has(name)) properties.set(name, property);
    return property;
  };
  for (const member of members) {
    for (const [name, schema] of member.rules.properties ?? []) {
      const { schemas } = getProperty(name, member);
      if (!schemas.includes(schema)) schemas.push(schema);
    }
  }
  for (const member of members) {
    for (const name of member.rules.required ?? []) getProperty(name, member).requiredBy ??= member;
  }
  const others = [
    ...collect(variant, 'additionalProperties'),
    ...collect(variant, 'unevaluatedProperties'),
  ];
  return { variant, properties, hidden, others, isClosed: others.some(({ rules }) => rules.never) };
}

/** The schemas that an object applies to a property which it does not declare. */
function findUndeclaredSchemas({ variant, others }: ObjectView, name: string): Schema[] {
  const matching = collect(variant, 'patternProperties')
    .flat()
    .filter(([pattern]) => pattern.regex.test(name));
  return matching.length > 0 ? matching.map(([, schema]) => schema) : others;
}

const refuses = (view: ObjectView, name: string): boolean =>
  !view.hidden.has(name) && findUndeclaredSchemas(view, name).some(({ rules }) => rules.never);

type PropertyDifference = Omit<Difference, 'variants' | 'property'>;

function describeAdded(
  name: string,
  added: Property,
  old: ObjectView,
  flow: Side,
): PropertyDifference {
  const { holder, requiredBy } = added;
  const place = { holder, source: childSource(holder.source, 'properties', name), detail: 'added' };
  if (flow === 'response' && refuses(old, name)) {
    const phrase = 'was added to an object that allowed no other properties';
    return { ...place, rule: 'additionalProperties', effect: 'widens', phrase };
  }
  if (requiredBy)
    return { ...place, rule: 'required', effect: 'narrows', phrase: 'was added, and is required' };
  return { ...place, rule: 'property', effect: 'none', phrase: 'was added' };
}

function describeRemoved(
  name: string,
  removed: Property,
  now: ObjectView,
  flow: Side,
): PropertyDifference {
  const place = {
    holder: removed.holder,
    removedFrom: childSource(removed.holder.source, 'properties', name),
    detail: 'removed',
  };
  const flag = flow === 'request' ? 'readOnly' : 'writeOnly';
  const phrase = now.hidden.has(name) ? `is now ${flag}` : 'was removed';
  if (flow === 'response' && removed.requiredBy) {
    return { ...place, rule: 'required', effect: 'widens', phrase };
  }
  if (flow === 'request' && refuses(now, name)) {
    return { ...place, rule: 'additionalProperties', effect: 'narrows', phrase };
  }
  return { ...place, rule: 'property', effect: 'both', weight: 'warning', phrase };
}

function describeKept(properties: Pair<Property>): PropertyDifference | undefined {
  const { old: before, new: after } = mapPair(properties, ({ requiredBy }) => requiredBy);
  if (Boolean(before) === Boolean(after)) return undefined;
  return {
    rule: 'required',
    effect: after ? 'narrows' : 'widens',
    phrase: after ? 'is now required' : 'is no longer required',
    detail: after ? 'required' : 'optional',
    holder: after ?? before,
    source: after ? childSource(after.source, 'required') : properties.new.schemas[0]?.source,
  };
}

function compareProperty(name: string, views: Pair<ObjectView>, flow: Side, found: Findings): void {
  const variants = mapPair(views, ({ variant }) => variant);
  const { old: before, new: after } = mapPair(views, ({ properties }) => properties.get(name));
  let difference: PropertyDifference | undefined;
  if (before && after) difference = describeKept({ old: before, new: after });
  else if (after) difference = describeAdded(name, after, views.old, flow);
  else if (before) difference = describeRemoved(name, before, views.new, flow);
  if (difference) found.differences.push({ ...difference, property: name, variants });

  const schemas = mapPair(
    views,
    (view) => view.properties.get(name)?.schemas ?? findUndeclaredSchemas(view, name),
  );
  // A property on one side alone is compared only with what the other side says of its values.
  const isDescribed = (view: ObjectView): boolean =>
    view.properties.has(name) ||
    (!view.hidden.has(name) && findUndeclaredSchemas(view, name).some(({ rules }) => rules.type));
  if (!isDescribed(views.old) || !isDescribed(views.new)) return;
  const holder = (after ?? before)?.holder;
  found.descents.push({ ...schemas, step: { kind: 'property', name }, holder, variants });
}

function compareOtherProperties(views: Pair<ObjectView>, found: Findings): void {
  const variants = mapPair(views, ({ variant }) => variant);
  const place = locateKeyword(variants, 'additionalProperties', 'unevaluatedProperties');
  const { isClosed } = views.new;
  if (views.old.isClosed !== isClosed) {
    found.differences.push({
      ...place,
      rule: 'additionalProperties',
      effect: isClosed ? 'narrows' : 'widens',
      phrase: isClosed ? 'no longer allows other properties' : 'now allows other properties',
      detail: isClosed,
    });
  } else if (!isClosed) {
    const others = mapPair(views, (view) => view.others);
    found.descents.push({
      ...others,
      step: { kind: 'otherProperty' },
      holder: place.holder,
      variants,
    });
  }
}

function compareDependencies(variants: Pair<Variant>, found: Findings): void {
  const needs = mapPair(variants, (variant) =>
    collect(variant, 'dependentRequired').flatMap((map) =>
      [...map].flatMap(([present, names]) => names.map((name) => `"${name}" beside "${present}"`)),
    ),
  );
  const add = (
    effect: 'narrows' | 'widens',
    verb: string,
    one: string[],
    other: string[],
  ): void => {
    const detail = one.filter((need) => !other.includes(need));
    if (detail.length === 0) return;
    const phrase = `${verb} ${formatList(detail, 'and')}`;
    const place = locateKeyword(variants, 'dependentRequired');
    found.differences.push({
      ...place,
      rule: 'dependentRequired',
      effect,
      phrase,
      detail: [effect, detail],
    });
  };
  add('narrows', 'now requires', needs.new, needs.old);
  add('widens', 'no longer requires', needs.old, needs.new);
}

export function compareObjects(variants: Pair<Variant>, flow: Side, found: Findings): void {
  const views = mapPair(variants, (variant) => viewObject(variant, flow));
  const names = new Set([...views.old.properties.keys(), ...views.new.properties.keys()]);
  for (const name of names) compareProperty(name, views, flow, found);
  compareOtherProperties(views, found);
  compareDependencies(variants, found);
}
