import type { Call } from '../../../templates/values.ts';
import type { Session } from '../session.ts';

/** Text that is printed without escaping, even in a tag with two braces. */
export class RawText {
  readonly #text: string;

  constructor(text: string) {
    this.#text = text;
  }

  toString(): string {
    return this.#text;
  }

  toJSON(): string {
    return this.#text;
  }
}

export interface MockoonCall extends Call {
  session: Session;
}

const sessionsByModel = new WeakMap<object, Session>();

/** A template's context is empty. The session is kept beside it, where only helpers reach it. */
export function createModel(session: Session): object {
  const model = {};
  sessionsByModel.set(model, session);
  return model;
}

export const getSession = ({ model }: Call): Session =>
  sessionsByModel.get(model as object) as Session;

/** The arguments are given again as a list, so that a helper can name them. */
export type MockoonHelpers = Record<string, (args: unknown[], call: MockoonCall) => unknown>;

export const unwrap = (value: unknown): unknown =>
  value instanceof RawText ? value.toString() : value;

/** Prints a list or an object as JSON, and anything else as it is, unless it is to be quoted. */
export const printRaw = (value: unknown, isQuoted: unknown = false): RawText =>
  new RawText(typeof value === 'object' || isQuoted ? JSON.stringify(value) : String(value));

/** A missing value, a list and an object all count as empty text. */
export const toText = (value: unknown): string =>
  value === undefined || typeof value === 'object' ? '' : String(value);
