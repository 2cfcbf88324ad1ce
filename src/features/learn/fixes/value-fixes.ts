// Fixes for a single value: null, a value outside an enum, and one beyond a bound.
import { asArray, asObject, type JsonObject, stringifyJson } from '../../../base/json.ts';
import { childSource, type Source } from '../../../base/source.ts';
import { formatList } from '../../../base/wording.ts';
import { propertySchemas } from '../../../core/schema/schema.ts';
import { accepts } from '../../../core/schema/validator.ts';
import { allowNull, type SpecVersion } from '../shapes/schema-writer.ts';
import { getKind } from '../shapes/slot.ts';
import {
  CANNOT_PATCH,
  type Drift,
  type Edit,
  getParent,
  type Remedy,
  readRaw,
  remove,
  TYPE_CONFLICT,
  update,
} from './fix.ts';
import { describePlace, findBody, findParentPlace, findPlace, getKeys } from './places.ts';

/** More new values than this suggest that the field is no enum, which its author should decide. */
const MAX_NEW_VALUES = 12;
const IS_SECRET = 'the value may be a credential';

/** Finds where the schema of a value is written or referred to, among those that refuse null. */
function findDeclaration(drift: Drift): Source | undefined {
  const { side } = drift.violation;
  const key = getKeys(drift).at(-1);
  if (key === undefined) {
    const source = findBody(drift).media?.source;
    return source && drift.violation.path[0] === 'body' ? childSource(source, 'schema') : undefined;
  }
  const { outline, value } = findParentPlace(drift);
  const holders = outline.members.filter(({ rules }) => {
    const children =
      typeof key === 'number' ? [rules.items ?? []].flat() : propertySchemas(rules, key);
    return children.some((child) => !child.rules.never && !accepts(child, null, side));
  });
  // In a union, the holder is the branch that knows the most of the object's other properties.
  const countKnown = (names: ReadonlyMap<string, unknown> | undefined): number =>
    Object.keys(asObject(value)).filter((name) => names?.has(name)).length;
  const [holder] = holders.sort(
    (a, b) => countKnown(b.rules.properties) - countKnown(a.rules.properties),
  );
  if (!holder || typeof key === 'number') return holder && childSource(holder.source, 'items');
  return holder.rules.properties?.has(key)
    ? childSource(holder.source, 'properties', key)
    : childSource(holder.source, 'additionalProperties');
}

function writeNullable(source: Source, raw: JsonObject, version: SpecVersion): Edit[] {
  const removeKey = (key: string): Edit => remove(childSource(source, key));
  if (raw.$ref !== undefined)
    return [removeKey('$ref'), update(source, allowNull({ $ref: raw.$ref }, version))];
  const inEnum = Array.isArray(raw.enum) &&
    !raw.enum.includes(null) &&
    version !== '2.0' && { enum: [null] };
  if (version !== '3.1') return [update(source, { ...allowNull({}, version), ...inEnum })];

  const types = [raw.type ?? []].flat();
  const union = ['anyOf', 'oneOf'].find((keyword) => Array.isArray(raw[keyword]));
  const [onlyPart, ...otherParts] = asArray(raw.allOf);
  if (onlyPart && (otherParts.length > 0 || union || asObject(onlyPart).$ref === undefined))
    return [];
  const lacksType = types.length > 0 && !types.includes('null');
  const additions = {
    ...(lacksType && { type: Array.isArray(raw.type) ? ['null'] : [raw.type, 'null'] }),
    ...inEnum,
    ...(union && { [union]: [{ type: 'null' }] }),
    ...(onlyPart !== undefined && allowNull(asObject(onlyPart), version)),
  };
  if (raw.const !== undefined || Object.keys(additions).length === 0) return [];
  const replaced = [
    lacksType && !Array.isArray(raw.type) && 'type',
    onlyPart !== undefined && 'allOf',
  ];
  return [...replaced.filter((key) => key !== false).map(removeKey), update(source, additions)];
}

/** Null is allowed where the schema is used, because a shared one may never be null elsewhere. */
export function remedyNull(drift: Drift): Remedy | string {
  const source = findDeclaration(drift);
  if (!source) return CANNOT_PATCH;
  return {
    source,
    key: 'null',
    build(_, { writer }) {
      const edits = writeNullable(source, asObject(readRaw(source)), writer.settings.version);
      const isWritten = edits.length > 0 && readRaw(source) !== undefined;
      return isWritten ? { reason: `${describePlace(drift)} may be null`, edits } : CANNOT_PATCH;
    },
  };
}

export function remedyEnum(drift: Drift, source: Source): Remedy | string {
  const listed = readRaw(source);
  if (!Array.isArray(listed)) return CANNOT_PATCH;
  const { value } = findPlace(drift);
  if (typeof value === 'object' || !listed.some((known) => getKind(known) === getKind(value)))
    return TYPE_CONFLICT;
  return {
    source,
    key: 'enum',
    build(drifts, { writer }) {
      const values = [...new Set(drifts.map((each) => findPlace(each).value))];
      if (values.some((each) => writer.settings.secrets.covers(each))) return IS_SECRET;
      if (values.length > MAX_NEW_VALUES)
        return `it had ${values.length} other values, so it may be no enum at all`;
      const shown = formatList(values.map((each) => stringifyJson(each)));
      return {
        reason: `${describePlace(drift)} may also be ${shown}`,
        edits: [update(source, values)],
      };
    },
  };
}

function measure(value: unknown): number | bigint {
  if (typeof value === 'string') return [...value].length;
  return typeof value === 'object' && value !== null
    ? Object.keys(value).length
    : (value as number);
}

export function remedyBound(drift: Drift, source: Source): Remedy | string {
  const { rule } = drift.violation;
  if (readRaw(source) === undefined) return CANNOT_PATCH;
  const isExclusive = rule.startsWith('exclusive');
  const keyword = isExclusive ? rule.slice('exclusive'.length).toLowerCase() : rule;
  const isLower = keyword.startsWith('min');
  return {
    source,
    key: 'bound',
    build(drifts, { writer }) {
      const values = drifts.map((each) => findPlace(each).value);
      const isOwnMeasure = (value: unknown): boolean => getKind(value) === 'number';
      if (values.some((value) => isOwnMeasure(value) && writer.settings.secrets.covers(value)))
        return IS_SECRET;
      const bound = values
        .map(measure)
        .reduce((most, size) => (size < most === isLower ? size : most));
      return {
        reason: `${describePlace(drift)} needs a ${keyword} of ${bound}`,
        edits: [
          ...(isExclusive ? [remove(source)] : []),
          update(getParent(source), { [keyword]: bound }),
        ],
      };
    },
  };
}

/** The format `int32` is a bound by another name. */
export function remedyFormat(drift: Drift, source: Source): Remedy | string {
  if (readRaw(source) !== 'int32')
    return 'a wrong format is more likely a bug than a change of the contract';
  const reason = `${describePlace(drift)} needs the format int64`;
  return { source, key: 'format', build: () => ({ reason, edits: [update(source, 'int64')] }) };
}
