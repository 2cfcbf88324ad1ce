import type { Document } from '../../../base/documents/document.ts';
import { asObject, getOwn, isObject, type JsonObject } from '../../../base/json.ts';
import { type Source, splitPointer } from '../../../base/source.ts';
import type { Operation } from '../../../core/contract/model.ts';
import { formatJsonPath, quote } from '../../../core/contract/overlay/json-path.ts';
import type { Answered } from '../../../core/exchange/exchange.ts';
import type { Violation } from '../../../core/validation/violation.ts';
import type { Call } from '../call.ts';
import type { SchemaWriter } from '../shapes/schema-writer.ts';

/** One violation, with the call that showed it. */
export interface Drift {
  violation: Violation;
  call: Call;
  exchange: Answered;
  operation: Operation;
}

/** An action of an overlay, without its description. */
export type Edit = { target: string; update: unknown } | { target: string; remove: true };

/** One change to the spec. */
export interface Fix {
  /** A sentence without its full stop, such as `"price" may be null`. */
  reason: string;
  /** The part of the spec that it changes. */
  source: Source;
  edits: Edit[];
}

/** A way to fix one violation. All violations with the same source and key get one fix together. */
export interface Remedy {
  source: Source;
  key: string;
  /** Returns the reason in place of a fix, if the violations together turn out to allow none. */
  build(drifts: Drift[], context: FixContext): Omit<Fix, 'source'> | string;
}

export interface FixContext {
  writer: SchemaWriter;
  /** The names that this round has taken out of each `required` list so far. */
  madeOptional: Map<unknown, number>;
}

export const CANNOT_PATCH = 'the spec has no plain place for this';
export const TYPE_CONFLICT =
  'a conflict of types is more likely a bug than a change of the contract';

const getChild = (parent: unknown, key: string): unknown =>
  typeof parent === 'object' && parent !== null ? getOwn(parent as JsonObject, key) : undefined;

/** The value that is written at a place of the spec. */
export const readRaw = ({ file, pointer }: Source): unknown =>
  splitPointer(pointer).reduce(getChild, (file as Document).value);

export const getParent = ({ file, pointer }: Source): Source => ({
  file,
  pointer: pointer.slice(0, Math.max(0, pointer.lastIndexOf('/'))),
});

/** A parameter is found by its name, so that the overlay still fits after the list has changed. */
export function toTarget({ file, pointer }: Source): string {
  let target = '$';
  let parent = (file as Document).value;
  for (const key of splitPointer(pointer)) {
    const child = getChild(parent, key);
    const { name } = asObject(child);
    const isNamed =
      Array.isArray(parent) &&
      typeof name === 'string' &&
      parent.filter((item) => asObject(item).name === name).length === 1;
    target += isNamed
      ? `[?@.name == ${quote(name)}]`
      : formatJsonPath([Array.isArray(parent) ? Number(key) : key]).slice(1);
    parent = child;
  }
  return target;
}

export const update = (source: Source, value: unknown): Edit => ({
  target: toTarget(source),
  update: value,
});
export const remove = (source: Source): Edit => ({ target: toTarget(source), remove: true });

/** Whether an object is written at this place, and not a `$ref` to one. */
export function isInPlace(source: Source): boolean {
  const raw = readRaw(source);
  return isObject(raw) && raw.$ref === undefined;
}
