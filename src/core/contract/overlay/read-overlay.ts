import type { Document } from '../../../base/documents/document.ts';
import { InputError } from '../../../base/input-error.ts';
import { isObject, type JsonObject } from '../../../base/json.ts';
import { didYouMean } from '../../../base/nearest.ts';
import { childSource, type Source } from '../../../base/source.ts';
import type { Located } from '../../schema/schema-set.ts';
import { compileQuery, type Query } from './json-path.ts';
import { OverlayError } from './overlay-error.ts';

export interface Action extends Located<JsonObject> {
  /** An action that only has a target does nothing. */
  kind: 'remove' | 'update' | 'copy' | 'none';
  target: Query;
  copy?: Query;
}

export interface Overlay {
  source: Source;
  /** The address of the document that it was written for. */
  extends?: string;
  actions: Action[];
}

type FieldType = 'text' | 'version' | 'flag' | 'object' | 'list' | 'any';

const FIELD_TYPES: Record<FieldType, [needs: string, fits: (value: unknown) => boolean]> = {
  text: ['a string', (value) => typeof value === 'string'],
  // YAML reads `version: 1.0` as a number, which does no harm.
  version: ['a string', (value) => typeof value === 'string' || typeof value === 'number'],
  flag: ['true or false', (value) => typeof value === 'boolean'],
  object: ['an object', isObject],
  list: ['a list of at least one action', (value) => Array.isArray(value) && value.length > 0],
  any: ['a value', () => true],
};

interface ObjectRules {
  name: string;
  fields: Record<string, FieldType>;
  required: string[];
}

const OVERLAY: ObjectRules = {
  name: 'an overlay',
  fields: { overlay: 'version', info: 'object', extends: 'text', actions: 'list' },
  required: ['overlay', 'info', 'actions'],
};
const INFO: ObjectRules = {
  name: '"info"',
  fields: { title: 'text', version: 'version', description: 'text' },
  required: ['title', 'version'],
};
const ACTION: ObjectRules = {
  name: 'an action',
  fields: { target: 'text', description: 'text', update: 'any', copy: 'text', remove: 'flag' },
  required: ['target'],
};

function readObject(
  { value, source }: Located,
  { name, fields, required }: ObjectRules,
): JsonObject {
  if (!isObject(value)) throw new OverlayError(source, `${name} must be an object.`);
  for (const [key, child] of Object.entries(value)) {
    if (key.startsWith('x-')) continue;
    if (!Object.hasOwn(fields, key)) {
      const message = `"${key}" is not a field of ${name}.${didYouMean(key, Object.keys(fields))}`;
      throw new OverlayError(childSource(source, key), message);
    }
    const [needs, fits] = FIELD_TYPES[fields[key] as FieldType];
    if (!fits(child))
      throw new OverlayError(childSource(source, key), `"${key}" must be ${needs}.`);
  }
  const missing = required.find((key) => value[key] === undefined);
  if (missing) throw new OverlayError(source, `${name} needs "${missing}".`);
  return value;
}

function readKind(action: JsonObject, source: Source): Action['kind'] {
  if (action.remove) return 'remove';
  if (action.copy === undefined) return action.update === undefined ? 'none' : 'update';
  if (action.update === undefined) return 'copy';
  throw new OverlayError(source, '"update" and "copy" cancel each other. Use two actions.');
}

function readAction(declared: Located): Action {
  const { source } = declared;
  const value = readObject(declared, ACTION);
  const compile = (key: string): Query =>
    compileQuery(String(value[key]), childSource(source, key));
  const kind = readKind(value, source);
  const copy = kind === 'copy' ? compile('copy') : undefined;
  return { value, source, kind, target: compile('target'), copy };
}

/** Reads Overlay 1.0 or 1.1. Throws an InputError with the line of the first mistake. */
export function readOverlay(file: Document): Overlay {
  const source = { file, pointer: '' };
  if (!isObject(file.value) || file.value.overlay === undefined) {
    throw new OverlayError(source, 'not an overlay: it has no "overlay" field at the top.');
  }
  const version = String(file.value.overlay);
  if (!/^1(\.[01](\.\d+)?)?$/.test(version)) {
    const message = `version ${version} is not supported. apimock reads Overlay 1.0 and 1.1.`;
    throw new OverlayError(childSource(source, 'overlay'), message);
  }
  // With a dash left out, two actions become one, and the first would be lost.
  const [duplicate] = file.duplicates();
  if (duplicate) {
    throw new InputError(
      `${file.name}:${duplicate.line}: the key "${duplicate.key}" is given twice.`,
    );
  }
  const root = readObject({ value: file.value, source }, OVERLAY);
  readObject({ value: root.info, source: childSource(source, 'info') }, INFO);
  const actions = (root.actions as unknown[]).map((value, i) =>
    readAction({ value, source: childSource(source, 'actions', i) }),
  );
  return { source, extends: root.extends as string | undefined, actions };
}
