import type { Source } from '../../../base/source.ts';
import type { Schema, Side } from '../../../core/schema/schema.ts';
import type { ChangeRule, Effect, Pair } from '../change.ts';
import type { Variant } from './variants.ts';

/** In `text` and `xml`, a number and its digits in a string are the same bytes. */
export type WireFormat = 'json' | 'text' | 'xml';

/** The schemas that apply at one place in each spec. An empty list allows any value. */
export interface SchemaPair extends Pair<readonly Schema[]> {
  flow: Side;
  format: WireFormat;
}

/**
 * The level of a difference that is harmful in its flow. Some can be shown to break only by a
 * witness. Without one, `doubtful` is a warning, and the two suspected ones are not reported.
 */
export type Weight = 'breaking' | 'warning' | 'doubtful' | 'suspectedBreaking' | 'suspectedWarning';

/** One way in which two schemas differ at one place. */
export interface Difference {
  rule: ChangeRule;
  effect: Effect;
  /** The default is `breaking`. */
  weight?: Weight;
  /** Completes a sentence about the place, as in "is now required". */
  phrase: string;
  /**
   * What tells it from others of its rule at its place. It is part of the id, unlike the phrase.
   */
  detail: unknown;
  /** It is set if the difference is about one property of the value. */
  property?: string;
  /** The schema that declares the changed keyword, in either spec. */
  holder: Schema | undefined;
  /** The place in the new spec, if there is a closer one than the schema. */
  source?: Source;
  removedFrom?: Source;
  variants: Partial<Pair<Variant>>;
  /** The values that were added to or removed from an enum. */
  values?: unknown[];
}

/** How a value leads to another: a property, any other property, an item, a key, or itself. */
export type Step =
  | { kind: 'property'; name: string }
  | { kind: 'item'; index?: number }
  | { kind: 'otherProperty' | 'key' | 'same' };

/** Two subschemas that are to be compared next. */
export interface Descent extends Pair<readonly Schema[]> {
  step: Step;
  holder: Schema | undefined;
  variants: Pair<Variant>;
}

/** What comparing two schemas has found so far, not counting their subschemas. */
export interface Findings {
  differences: Difference[];
  descents: Descent[];
}

/** Words the change of a keyword that one side may lack. */
export function describeKeywordChange(keyword: string, texts: Pair<string | undefined>): string {
  if (texts.old === undefined) return `has a new ${keyword}, ${texts.new}`;
  if (texts.new === undefined) return `lost its ${keyword}, ${texts.old}`;
  return `changed its ${keyword} from ${texts.old} to ${texts.new}`;
}

/** The effect of a change by which the new spec refuses more, allows more, or does both. */
export function toEffect(refusesMore: boolean, allowsMore: boolean): Effect {
  if (refusesMore) return allowsMore ? 'both' : 'narrows';
  return allowsMore ? 'widens' : 'none';
}
