// Puts real values into the body of a request: those of `--param`, and the ids of items that exist.
import { isObject, type JsonObject } from '../../base/json.ts';
import { normalizeName, snakeCase } from '../../base/names.ts';
import type { Operation } from '../../core/contract/model.ts';
import type { Outline } from '../../core/schema/outline.ts';
import { findScalar } from './answer-items.ts';
import type { CreatedItems } from './created-items.ts';
import type { EntityModel } from './entity-model.ts';
import type { GivenValues } from './given-values.ts';
import type { KnownItems } from './known-items.ts';
import type { PathValues } from './path-guesses.ts';
import { segmentNoun } from './path-templates.ts';
import { toTypedValue } from './typed-values.ts';
import type { Target } from './write-targets.ts';

export interface Sources {
  given: GivenValues;
  known: KnownItems;
  created: CreatedItems;
  model: EntityModel;
}

export interface Reference {
  value: unknown;
  /** Whether it names an item of this run, or one that the user has named. */
  isSafe: boolean;
}

const MAX_DEPTH = 2;
/** A write has to repeat these, to show that it knows the item as it is now. */
const REVISION_NAME = /^_?(sha|etag|rev|revision|version|lock_?version)$/i;

/** Lists the nouns of the items that a name such as `billing_address_id` may refer to. */
export function listReferencedNouns(
  { model }: Sources,
  operation: Operation,
  name: string,
): string[] {
  const [, stem] = /^(.+)_(?:id|uuid)s?$/.exec(snakeCase(name)) ?? [];
  const byName = stem === undefined ? [] : [segmentNoun(stem), segmentNoun(stem.split('_').at(-1))];
  return [...new Set([model.findReferencedNoun(operation, name) ?? [], byName].flat())];
}

/** Finds an item for an input that refers to one. An item of this run comes first. */
export function findReference(
  sources: Sources,
  operation: Operation,
  name: string,
  outline: Outline,
): Reference | undefined {
  const plain = normalizeName(name).replace(/s$/, '');
  for (const noun of listReferencedNouns(sources, operation, name)) {
    const own = sources.created
      .listLiving()
      .filter((item) => item.noun === noun)
      .map(({ creation }) => creation.fields);
    for (const fields of [...own, ...sources.known.list(noun).map((item) => item.fields)]) {
      const value = [plain, 'id', `${noun}id`, 'uuid']
        .map((key) => toTypedValue(outline, findScalar(fields, key)))
        .find((key) => key !== undefined);
      if (value !== undefined) return { value, isSafe: own.includes(fields) };
    }
  }
  return undefined;
}

export class BodyFiller {
  /** The fields that refer to an item, where none is known. */
  readonly madeUp: string[] = [];
  /** The fields whose values name nothing but the run's own items, or what the user has named. */
  readonly safe = new Set<string>();
  readonly #sources: Sources;
  readonly #operation: Operation;
  readonly #pathValues: PathValues;
  readonly #ownFields: JsonObject;

  constructor(sources: Sources, operation: Operation, { values, item, creates }: Target) {
    this.#sources = sources;
    this.#operation = operation;
    this.#pathValues = values;
    this.#ownFields = item && !creates ? item.fields : {};
  }

  /** A creation also gets each optional field that `--param` names. */
  fill(body: unknown, outline: Outline, isCreation: boolean): unknown {
    return this.#mapFields(body, outline, (name, property, isPresent) => {
      const given = toTypedValue(property, this.#sources.given.find(this.#operation, name));
      if (!isPresent) return isCreation && !this.#isAboutOthers(name, property) ? given : undefined;
      const repeated =
        name === 'id' ? undefined : toTypedValue(property, this.#pathValues.get(name));
      const reference = findReference(this.#sources, this.#operation, name, property);
      const revision = REVISION_NAME.test(name)
        ? toTypedValue(property, findScalar(this.#ownFields, normalizeName(name)))
        : undefined;
      const own =
        revision ?? repeated ?? (reference?.isSafe ? reference.value : undefined) ?? given;
      if (own !== undefined) this.safe.add(name);
      else if (!reference && listReferencedNouns(this.#sources, this.#operation, name).length > 0)
        this.madeUp.push(name);
      return own ?? reference?.value;
    });
  }

  /** Sets what `--param` gives to this very operation. It wins over all else. */
  fillScoped(body: unknown, outline: Outline): unknown {
    return this.#mapFields(body, outline, (name, property) => {
      const value = toTypedValue(property, this.#sources.given.findScoped(this.#operation, name));
      if (value !== undefined) this.safe.add(name);
      return value;
    });
  }

  /** `--param owner=acme` is meant for reads, and must not hand a new item to that owner. */
  #isAboutOthers(name: string, outline: Outline): boolean {
    return !outline.types.has('boolean') && this.#sources.given.isForPaths(name);
  }

  #mapFields(
    body: unknown,
    outline: Outline,
    getValue: (name: string, property: Outline, isPresent: boolean) => unknown,
    depth = 0,
  ): unknown {
    if (!isObject(body) || depth >= MAX_DEPTH) return body;
    const filled: JsonObject = { ...body };
    for (const name of outline.propertyNames) {
      const property = outline.property(name);
      const isPresent = Object.hasOwn(body, name);
      const value = getValue(name, property, isPresent);
      if (value !== undefined) filled[name] = value;
      else if (isPresent) filled[name] = this.#mapFields(body[name], property, getValue, depth + 1);
    }
    return filled;
  }
}
