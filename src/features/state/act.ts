import { asArray, canonicalJson, isObject } from '../../base/json.ts';
import { normalizeName } from '../../base/names.ts';
import type { Row } from './collection.ts';
import { toNoun } from './envelope.ts';
import { getAt, isNamedBy, withValueAt } from './fields.ts';
import { toChange } from './incoming.ts';
import type { Effect } from './infer/effects.ts';
import { fits } from './present.ts';
import type { Resource } from './resource.ts';
import { formatTime } from './times.ts';
import type { World } from './world.ts';

/** Finds the value for a field in a body such as `{ "tag": 7 }`, `{ "tag_ids": [7] }` or `7`. */
function findSent(body: unknown, name: string): unknown {
  if (!isObject(body)) return body;
  const toStem = (text: string): string => toNoun(normalizeName(text).replace(/ids?$/, ''));
  const key = Object.keys(body).find((candidate) => toStem(candidate) === toStem(name));
  if (key !== undefined) return body[key];
  const values = Object.values(body);
  return values.length === 1 && !isObject(values[0]) ? values[0] : body;
}

const isSameItem = (a: unknown, b: unknown): boolean =>
  canonicalJson(a) === canonicalJson(b) ||
  (isObject(b) && b.id !== undefined && isNamedBy(a, b.id));

function setFlag(row: Row, { field, isOn, counter }: Effect & { kind: 'flag' }): Row {
  const flagged = withValueAt(row, field.path, isOn);
  const count = counter && getAt(row, counter.path);
  const wasOn = getAt(row, field.path) === true;
  if (!counter || typeof count !== 'number' || wasOn === isOn) return flagged;
  return withValueAt(flagged, counter.path, Math.max(0, count + (isOn ? 1 : -1)));
}

export function applyEffect(
  resource: Resource,
  row: Row,
  effect: Effect,
  body: unknown,
  world: World,
): Row {
  const { name, path, outline } = effect.field;
  if (effect.kind === 'flag') return setFlag(row, effect);
  if (effect.kind === 'set') return withValueAt(row, path, effect.value);
  if (effect.kind === 'time') {
    const nothing = fits(outline, null) ? null : undefined;
    return withValueAt(row, path, effect.isOn ? formatTime(Date.now(), outline) : nothing);
  }
  const sent = findSent(body, name);
  if (sent === undefined) return row;
  const { value } = toChange(resource, effect.field, sent, world);
  if (effect.kind === 'assign') return withValueAt(row, path, value);
  const items = [value].flat();
  const others = asArray(getAt(row, path)).filter(
    (old) => !items.some((item) => isSameItem(old, item)),
  );
  return withValueAt(row, path, effect.kind === 'add' ? [...others, ...items] : others);
}
