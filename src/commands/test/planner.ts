import type { Options } from '../../app/options/options.ts';
import { asObject } from '../../base/json.ts';
import { hashText, Random } from '../../base/random.ts';
import type { Contract } from '../../core/contract/load.ts';
import type { Operation, Parameter } from '../../core/contract/model.ts';
import { getGenerator } from '../../core/generate/generate.ts';
import { sampleBody, sampleParameter } from '../../core/replies/sample-request.ts';
import type { BodyValue, RequestValues } from '../../core/replies/write-request.ts';
import { getOutline } from '../../core/schema/outline.ts';
import { BodyFiller, findReference, listReferencedNouns, type Sources } from './body-filler.ts';
import { itemParameters } from './creating-requests.ts';
import { isForeignInput, mayNameOthers } from './foreign-inputs.ts';
import type { LinkedValues } from './links.ts';
import { PathGuesses, type PathValues } from './path-guesses.ts';
import {
  endsWithParameter,
  isFramingHeader,
  isSafe,
  listPathParameters,
  segmentNoun,
  templateSegments,
  toCollection,
} from './path-templates.ts';
import { toTypedValue } from './typed-values.ts';
import { withUnusedKeys } from './unused-keys.ts';
import { type Target, WriteTargets } from './write-targets.ts';

/** A request, with where its values come from. */
export interface Plan extends RequestValues {
  target: Target;
  /** The inputs that should name an item, and for which none is known. */
  madeUp: string[];
  /** An input that may name something of others. Such a request is not sent. */
  foreignInput?: string;
}

/**
 * Some backends need more than their schema requires, so a `full` body has the optional fields too.
 */
export type BodySize = 'usual' | 'full';

const MAX_TARGETS = 5;

/** Decides the values of requests, from the contract, the options and the answers so far. */
export class Planner {
  readonly guesses: PathGuesses;
  readonly writeTargets: WriteTargets;
  readonly #sources: Sources;
  readonly #links: LinkedValues;
  readonly #operations: readonly Operation[];
  #random: Random;

  constructor(
    { operations }: Contract,
    sources: Sources,
    links: LinkedValues,
    { seed = '' }: Options,
  ) {
    this.#operations = operations;
    this.#sources = sources;
    this.#links = links;
    this.#random = new Random(hashText(seed));
    this.guesses = new PathGuesses(sources.known, sources.model);
    this.writeTargets = new WriteTargets(sources, operations, () => this.#random);
  }

  /** An earlier run with the same seed may have left items behind, whose names are then taken. */
  avoidTakenNames(): void {
    this.#random = new Random(hashText(String(Date.now()), this.#random.int(0, 2 ** 30)));
  }

  /** Lists what an operation may be aimed at, the best first. A write may have no target. */
  listTargets(operation: Operation, isForced = false): Target[] {
    const own = isSafe(operation) ? [] : this.writeTargets.list(operation);
    if (own.length > 0 || !(isSafe(operation) || isForced)) return own.slice(0, MAX_TARGETS);
    return this.#listGuesses(operation).map((values) => ({
      values,
      creates: false,
      isGuess: values.size > 0,
    }));
  }

  plan(operation: Operation, target: Target, size: BodySize = 'usual'): Plan {
    const madeUp: string[] = [];
    const safeInputs = new Set<string>();
    const parameters = new Map<Parameter, unknown>();
    for (const parameter of operation.details().parameters) {
      const { name, required, in: place } = parameter;
      if (isFramingHeader(parameter)) continue;
      const { value, isSafe: isSafeInput } = this.#findValue(operation, parameter, target.values);
      if (value === undefined && !required) continue;
      const namesItem =
        place === 'path' || listReferencedNouns(this.#sources, operation, name).length > 0;
      if (value === undefined && namesItem && !getOutline(parameter.schema).find('enum'))
        madeUp.push(name);
      if (isSafeInput) safeInputs.add(name);
      parameters.set(parameter, sampleParameter(operation, parameter, value));
    }
    const filler = new BodyFiller(this.#sources, operation, target);
    const body = this.#planBody(operation, target, size, filler);
    const inQuery = [...parameters]
      .filter(([parameter]) => parameter.in === 'query')
      .map(([{ name }, value]): [string, unknown] => [name, value]);
    const [foreignInput] =
      [...inQuery, ...Object.entries(asObject(body?.value))].find(
        ([name, value]) =>
          !safeInputs.has(name) &&
          !filler.safe.has(name) &&
          isForeignInput(this.#sources, operation, target.creates, name, value),
      ) ?? [];
    return {
      operation,
      parameters,
      body,
      target,
      madeUp: [...madeUp, ...filler.madeUp],
      foreignInput,
    };
  }

  /** Plans a request anew, so that a creation has unused keys. */
  planAgain(
    { operation, target }: Pick<Plan, 'operation' | 'target'>,
    size: BodySize,
  ): Plan | undefined {
    const needsName = target.creates && endsWithParameter(operation);
    const isGiven = [...target.values].some(
      ([name, value]) =>
        operation.path.endsWith(`{${name}}`) && this.#sources.given.find(operation, name) === value,
    );
    const [next] = needsName && !isGiven ? this.writeTargets.listNewNames(operation) : [target];
    return next && this.plan(operation, next, size);
  }

  #listGuesses(operation: Operation): PathValues[] {
    const parameters = listPathParameters(operation);
    const read = (find: (parameter: Parameter) => unknown): [string, string][] =>
      parameters.flatMap((parameter) => {
        const value = find(parameter);
        return value === undefined ? [] : [[parameter.name, String(value)]];
      });
    const linked = read((parameter) => this.#links.find(operation, parameter));
    const given = read(({ name }) => this.#sources.given.find(operation, name));
    const found = new Map<string, PathValues>();
    const add = (values: PathValues): unknown => found.set([...values].sort().join(), values);
    // What the user gives comes first. Where it leads nowhere, the run's own findings may.
    for (const preset of [new Map([...linked, ...given]), new Map()]) {
      const limit = found.size + MAX_TARGETS - 2;
      for (const values of this.guesses.list(operation, preset)) {
        add(new Map([...given, ...values]));
        if (found.size >= limit) break;
      }
    }
    const all = [...found.values()];
    const complete = all.filter(({ size }) => size >= parameters.length);
    return complete.length > 0 ? complete.slice(0, MAX_TARGETS) : all.slice(0, 1);
  }

  #readPathValue(values: PathValues, name: string): string | undefined {
    const value = values.get(name);
    return value === undefined ? undefined : this.#sources.created.getCurrentName(value);
  }

  #findValue(
    operation: Operation,
    parameter: Parameter,
    pathValues: PathValues,
  ): { value: unknown; isSafe: boolean } {
    const { name, required, schema } = parameter;
    const outline = getOutline(schema);
    const { given } = this.#sources;
    if (parameter.in === 'path')
      return { value: toTypedValue(outline, this.#readPathValue(pathValues, name)), isSafe: true };
    const named = toTypedValue(
      outline,
      required ? given.find(operation, name) : given.findScoped(operation, name),
    );
    if (named !== undefined) return { value: named, isSafe: true };
    const linked = isSafe(operation)
      ? toTypedValue(outline, this.#links.find(operation, parameter))
      : undefined;
    const reference = required ? findReference(this.#sources, operation, name, outline) : undefined;
    return { value: linked ?? reference?.value, isSafe: reference?.isSafe === true };
  }

  #planBody(
    operation: Operation,
    target: Target,
    size: BodySize,
    filler: BodyFiller,
  ): BodyValue | undefined {
    const sample = sampleBody(operation);
    if (!sample) return undefined;
    const { schema } = sample.media;
    const outline = getOutline(schema);
    const start =
      size === 'full' && schema
        ? addOptionalFields(sample.value, getGenerator(schema, 'request')({}, 0))
        : sample.value;
    const filled = filler.fill(start, outline, target.creates);
    if (isSafe(operation)) return { ...sample, value: filler.fillScoped(filled, outline) };
    const collection = toCollection(templateSegments(operation));
    const isNamedByPath = templateSegments(operation).length > collection.length;
    // An id in the body may count for more than the one in the path.
    const unused = withUnusedKeys(filled, schema, {
      noun: segmentNoun(collection.at(-1)),
      parameters: itemParameters(collection, this.#operations),
      ownKey: target.creates && !isNamedByPath ? undefined : [...target.values.values()].at(-1),
      random: this.#random,
    });
    return { ...sample, value: filler.fillScoped(keepAddress(unused, target), outline) };
  }
}

/** Adds the plain optional fields. A made-up id or a flag could touch what belongs to others. */
function addOptionalFields(body: unknown, full: unknown): unknown {
  const added = Object.entries(asObject(full)).filter(
    ([name, value]) => typeof value !== 'boolean' && !mayNameOthers(name),
  );
  return added.length > 0 ? { ...Object.fromEntries(added), ...asObject(body) } : body;
}

/** Lists the fields of an own item whose values are part of its path. */
export function listAddressFields({ item, values, creates }: Target): string[] {
  const keys = [...values.values()];
  const fields = item && !creates ? Object.entries(item.creation.fields) : [];
  return fields
    .filter(([, value]) => typeof value === 'string' && keys.includes(value))
    .map(([name]) => name);
}

/** An update must not rename the item, or the run could no longer find it to delete it. */
function keepAddress(body: unknown, target: Target): unknown {
  const kept = listAddressFields(target).filter((name) => Object.hasOwn(asObject(body), name));
  if (kept.length === 0) return body;
  return {
    ...asObject(body),
    ...Object.fromEntries(kept.map((name) => [name, target.item?.creation.fields[name]])),
  };
}
