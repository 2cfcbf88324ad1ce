import type { Random } from '../../base/random.ts';
import type { JsonType, Rules, Schema } from '../schema/schema.ts';

export const SHAPES = ['minimal', 'maximal', 'edge'] as const;
export type Shape = (typeof SHAPES)[number];

/** What is known of the place where a value stands. */
export interface Place {
  name: string;
  /** The name of the object around it. */
  parent: string;
  type: JsonType;
  format?: string;
  faker?: Rules['faker'];
  example?: unknown;
  /** An object may stand here instead, so a string is most likely its id. */
  isReference: boolean;
}

/** `scene` is the same for all properties of one object, so that its name and its e-mail address can agree. */
export type Invent = (random: Random, scene: number) => unknown;

/** Believable values. Dynamic mode has one; static mode has none, and does not load it. */
export interface Vocabulary {
  /** Ways to invent a value for a place, the best first. */
  sourcesFor(place: Place, warn: (message: string) => void): Invent[];
  /** Whether a real API would mostly have null or an empty list here, as in `deleted_at`. */
  isUsuallyEmpty(name: string, parent: string): boolean;
  mapKey(random: Random): string;
}

export interface GenerateSettings {
  vocabulary?: Vocabulary;
  shape?: Shape;
  /** Whether a map gets entries that no `minProperties` asks for. */
  fillsMaps?: boolean;
  /** The length of lists, where their schema leaves a choice. */
  minItems?: number;
  maxItems?: number;
}

/** Beyond this many values, nothing is tried twice and nothing optional is added. */
const WORK_LIMIT = 20_000;
/** Beyond this many, even what is required is left out. */
const SIZE_LIMIT = 500_000;

/** The state of the making of one body. */
export class Run {
  readonly settings: GenerateSettings;
  /** An object at this depth gets no optional objects or lists, and a deeper one only what it requires. */
  readonly depthLimit: number;
  /** A probe only measures the size of a body, so it does not check or retry. */
  readonly isProbe: boolean;
  /** The objects that are being made, outermost first. */
  readonly open: string[] = [];
  /** How many lists are being made, one inside the other. */
  openLists = 0;
  count = 0;
  scene = 0;
  /** Above 0, an earlier value was refused and this one must differ. */
  variation = 0;
  /** Set inside a part that is kept as small as it can be. */
  isLean: boolean;
  /** The schemas that could not be satisfied. Whoever finds a way around one takes it off again. */
  readonly unsatisfied: Schema[] = [];

  constructor(settings: GenerateSettings, depthLimit: number, isProbe = false) {
    this.settings = settings;
    this.depthLimit = depthLimit;
    this.isProbe = isProbe;
    this.isLean = settings.shape === 'minimal';
  }

  get isTired(): boolean {
    return this.count > (this.isProbe ? WORK_LIMIT / 10 : WORK_LIMIT);
  }

  get isFull(): boolean {
    return this.count > (this.isProbe ? WORK_LIMIT / 10 : SIZE_LIMIT);
  }

  /** Whether the next object or list gets only what it requires. */
  get wantsLittle(): boolean {
    return (
      this.isLean ||
      this.open.length > this.depthLimit ||
      this.openLists > this.open.length + 3 ||
      this.isTired
    );
  }

  /** Makes a value that is unlike the one before it. */
  vary<Value>(variation: number, make: () => Value): Value {
    const before = this.variation;
    this.variation += variation;
    const value = make();
    this.variation = before;
    return value;
  }

  /** Whether anything has gone unsatisfied since `mark`, which is then forgotten. */
  forgive(mark: number): boolean {
    if (this.unsatisfied.length === mark) return false;
    this.unsatisfied.length = mark;
    return true;
  }
}

export type Make = (run: Run, seed: number, hint: unknown) => unknown;
