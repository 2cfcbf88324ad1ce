// Finds the places in a body where tokens and their lifetimes go.
import { asObject, getOwn, isObject } from '../../../base/json.ts';
import { normalizeName } from '../../../base/names.ts';
import type { Outline } from '../../../core/schema/outline.ts';
import { type EditableBody, listProperties } from './json-body.ts';

export type SlotKind = 'access' | 'refresh' | 'type' | 'expiresIn' | 'expiresAt';

export interface Slot {
  kind: SlotKind;
  path: string[];
  outline: Outline;
  /** What the reply has there now. */
  value: unknown;
  /** Whether its name is none of the usual ones. */
  isGuess?: boolean;
}

const MAX_DEPTH = 3;

const SLOT_NAMES: [SlotKind, RegExp][] = [
  ['refresh', /^refresh(token)?$/],
  ['type', /^(access)?tokentype$/],
  ['expiresIn', /^((access)?token)?(expiresin|ttl|lifetime)(seconds)?$/],
  [
    'expiresAt',
    /^((access)?token)?(expires(at|on|utc)?|expiry|expiration(date|time)?|expireat|exp)$/,
  ],
  [
    'access',
    /^(access|auth|authentication|authorization|id|jwt|bearer|session|api|user|login|private)?token$|^(jwt|access|bearer)$/,
  ],
];
/** A body with no better name may have its token under one of these. */
const OTHER_ACCESS_NAME =
  /^(key|apikey|sessionid|sessionkey|session|sid|authorization|ticket|credentials?)$|^(?!csrf|xsrf)\w+(token|session)$/;

interface Leaf extends Omit<Slot, 'kind'> {
  name: string;
}

function listLeaves(outline: Outline, value: unknown, path: string[]): Leaf[] {
  return listProperties(outline, value).flatMap((key) => {
    const leaf = {
      path: [...path, key],
      outline: outline.property(key),
      value: getOwn(asObject(value), key),
    };
    if (isObject(leaf.value))
      return path.length < MAX_DEPTH ? listLeaves(leaf.outline, leaf.value, leaf.path) : [];
    if (leaf.outline.isStructured || Array.isArray(leaf.value)) return [];
    // In `{ refresh: { token } }`, the outer name says which token it is.
    const isInRefresh = /^refresh/i.test(path.at(-1) ?? '');
    const isBare = /^(value|id)$/.test(key) && /token$/i.test(path.at(-1) ?? '');
    const name = isBare ? 'token' : normalizeName(key);
    return { ...leaf, name: isInRefresh ? `refresh${name}` : name };
  });
}

/**
 * `declaredName` is the token's name in `x-apimock-auth`. Only a login may have a token under a
 * vague name.
 */
export function findSlots(
  { value, outline }: EditableBody,
  declaredName: string | undefined,
  isLogin: boolean,
): Slot[] {
  if (typeof value === 'string')
    return isLogin ? [{ kind: 'access', path: [], outline, value }] : [];
  const leaves = listLeaves(outline, value, []);
  const holdsText = (leaf: Leaf): boolean =>
    leaf.outline.types.has('string') || typeof leaf.value === 'string';
  const slots = leaves.flatMap((leaf): Slot[] => {
    const named = SLOT_NAMES.find(([, names]) => names.test(leaf.name))?.[0];
    const kind = leaf.path.at(-1) === declaredName ? 'access' : named;
    const isToken = kind === 'access' || kind === 'refresh';
    return kind && (!isToken || holdsText(leaf)) ? [{ ...leaf, kind }] : [];
  });
  if (slots.some(({ kind }) => kind === 'access')) return slots;
  const other = isLogin
    ? leaves.find(
        (leaf) =>
          OTHER_ACCESS_NAME.test(leaf.name) && leaf.name !== 'refreshtoken' && holdsText(leaf),
      )
    : undefined;
  return other ? [...slots, { ...other, kind: 'access', isGuess: true }] : [];
}
