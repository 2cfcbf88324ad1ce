import type { Random } from '../../base/random.ts';
import type { JsonType, Rules, Schema } from '../schema/schema.ts';

export const SHAPES = ['minimal', 'maximal', 'edge'] as const;
export type Shape = (typeof SHAPES)[number];

/** What the vocabulary is told about the value that it should fake. */
export interface ValueContext {
  name: string;
  /** The name of the enclosing object. */
  parent: string;
  type: JsonType;
  format?: string;
  faker?: Rules['faker'];
  example?: unknown;
  /** The schema also allows an object here, so a string is most likely that object's id. */
  isReference: boolean;
}

/**
 * Makes one realistic value. All properties of an object share `objectSeed`, so that a person's
 * name and e-mail address can agree.
 */
export type ValueSource = (random: Random, objectSeed: number, origin?: string) => unknown;

/** Supplies realistic values in dynamic mode. Static mode does not load it. */
export interface Vocabulary {
  /** Returns the sources that suit a value, the best first. */
  findSources(context: ValueContext, warn: (message: string) => void): ValueSource[];
  /** Whether a real API would mostly send null or an empty array here, as in `deleted_at`. */
  isUsuallyEmpty(name: string, parent: string): boolean;
  mapKey(random: Random): string;
}

/** The origin of a generated link to the mock itself, until a request says where the mock is. */
export const NO_ORIGIN = 'http://apimock.invalid';

export interface GenerateSettings {
  /** Where the mock is, for the URLs of images. The default is `NO_ORIGIN`. */
  origin?: string;
  /** With a vocabulary the values are dynamic, and without one they are static. */
  vocabulary?: Vocabulary;
  shape?: Shape;
  /** Whether a map gets entries even if `minProperties` asks for none. */
  fillsMaps?: boolean;
  /** These bound the length of arrays, where the schema leaves a choice. */
  minItems?: number;
  maxItems?: number;
}

/** After this many values, nothing is retried and nothing optional is added. */
const VALUE_BUDGET = 20_000;
/** After this many values, even required ones are left out. */
const MAX_VALUES = 500_000;
/** A probe can stop early, because it only needs to know that a body is too large. */
const MAX_PROBE_VALUES = 2000;

/** The state that is shared while one body is generated. */
export class Run {
  readonly settings: GenerateSettings;
  /**
   * An object at this depth gets no optional objects or arrays. A deeper object gets only its
   * required properties.
   */
  readonly depthLimit: number;
  /** A probe only measures the size of a body, so it does not validate or retry. */
  readonly isProbe: boolean;
  /** Identifies each object that encloses the current value, the outermost first. */
  readonly objectStack: string[] = [];
  /** How many arrays enclose the current value. */
  arrayDepth = 0;
  valueCount = 0;
  objectSeed = 0;
  /** This is above 0 on a retry, when the value must differ from one that was rejected. */
  variation = 0;
  /** Whether the current object is kept as small as its schema allows. */
  isMinimal: boolean;
  /** The schemas that could not be satisfied. A caller that recovers discards its entries. */
  readonly failures: Schema[] = [];

  constructor(settings: GenerateSettings, depthLimit: number, isProbe = false) {
    this.settings = settings;
    this.depthLimit = depthLimit;
    this.isProbe = isProbe;
    this.isMinimal = settings.shape === 'minimal';
  }

  /** How many objects enclose the current value. */
  get objectDepth(): number {
    return this.objectStack.length;
  }

  get isOverBudget(): boolean {
    return this.valueCount > (this.isProbe ? MAX_PROBE_VALUES : VALUE_BUDGET);
  }

  get isOverSizeLimit(): boolean {
    return this.valueCount > (this.isProbe ? MAX_PROBE_VALUES : MAX_VALUES);
  }

  /** Whether the next object or array gets only what its schema requires. */
  get requiredOnly(): boolean {
    return (
      this.isMinimal ||
      this.objectDepth > this.depthLimit ||
      // An array of itself nests without ever passing through an object.
      this.arrayDepth > this.objectDepth + 3 ||
      this.isOverBudget
    );
  }

  /** Calls `make` with a higher variation, so that it gives a different value. */
  withVariation<Value>(increase: number, make: () => Value): Value {
    const previous = this.variation;
    this.variation += increase;
    const value = make();
    this.variation = previous;
    return value;
  }

  /**
   * Discards the failures that were recorded after `mark`, an earlier `failures.length`.
   * Returns whether there were any.
   */
  discardFailuresSince(mark: number): boolean {
    if (this.failures.length === mark) return false;
    this.failures.length = mark;
    return true;
  }
}

/** Makes a value for one plan. hints.ts explains `hint`. */
export type MakeValue = (run: Run, seed: number, hint: unknown) => unknown;
