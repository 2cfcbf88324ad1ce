// Decides which branch of an old union has become which branch of the new one.
import { canonicalJson } from '../../../base/json.ts';
import { memoize } from '../../../base/memo.ts';
import { getOutline } from '../../../core/schema/outline.ts';
import type { Side } from '../../../core/schema/schema.ts';
import { getReceiver, getSender, isHarmful, type Pair, type Version } from '../change.ts';
import { compareConstraints } from './constraints.ts';
import type { Fingerprints } from './fingerprints.ts';
import { collect, type Variant } from './variants.ts';

export interface VariantPair extends Pair<Variant> {
  /** The side that has several variants where the other has this one alone. */
  split?: Version;
}

export interface Pairing {
  pairs: VariantPair[];
  unpaired: Pair<Variant[]>;
}

/** Branches that are alike this far down are taken to be the same one. */
const PAIRING_DEPTH = 4;
/** Less alike than this, two branches are one that was removed and one that was added. */
const MIN_LIKENESS = 0.5;
/** As alike as this, a branch is the same schema with a few edits. */
const CLOSE_LIKENESS = 0.75;

/** A schema that is no union is its own only branch. */
export const getBranchName = ({ branches, members }: Variant): string | undefined =>
  branches.length > 0
    ? branches.findLast(({ name }) => name !== undefined)?.name
    : members[0]?.name;

interface Traits {
  names: Set<string>;
  required: string[];
  /** The properties that have one possible value, such as `kind: cat`. */
  constants: Map<string, string>;
}

const getTraits = memoize((variant: Variant): Traits => {
  const required = collect(variant, 'required').flat();
  const names = new Set(required.map((name) => `required ${name}`));
  const constants = new Map<string, string>();
  for (const [name, { rules }] of collect(variant, 'properties').flatMap((map) => [...map])) {
    names.add(name);
    const values = rules.const === undefined ? rules.enum : [rules.const];
    if (values?.length === 1) constants.set(name, canonicalJson(values[0]));
  }
  if (variant.tag) constants.set(variant.tag.propertyName, canonicalJson(variant.tag.value));
  for (const { types, propertyNames } of collect(variant, 'items').map(getOutline)) {
    for (const name of [...types, ...propertyNames]) names.add(name);
  }
  for (const format of collect(variant, 'format')) names.add(format);
  return { names, required, constants };
});

/** Gives 1 for the same property names, 0 for none in common, and -1 for different constants. */
function measureLikeness(one: Variant, other: Variant): number {
  const a = getTraits(one);
  const b = getTraits(other);
  for (const [name, value] of a.constants) {
    if ((b.constants.get(name) ?? value) !== value) return -1;
  }
  const shared = [...a.names].filter((name) => b.names.has(name)).length;
  return a.names.size + b.names.size === 0 ? 1 : (2 * shared) / (a.names.size + b.names.size);
}

class Matcher implements Pairing {
  readonly pairs: VariantPair[] = [];
  readonly unpaired: Pair<Variant[]>;

  constructor(variants: Pair<Variant[]>) {
    this.unpaired = { ...variants };
  }

  pair(pair: VariantPair): void {
    this.pairs.push(pair);
    this.unpaired.old = this.unpaired.old.filter((variant) => variant !== pair.old);
    this.unpaired.new = this.unpaired.new.filter((variant) => variant !== pair.new);
  }

  pairByKey(getKey: (variant: Variant) => string | undefined): void {
    const keys = new Map(this.unpaired.new.map((variant) => [variant, getKey(variant)]));
    for (const old of this.unpaired.old) {
      const key = getKey(old);
      const match = this.unpaired.new.find(
        (variant) => key !== undefined && keys.get(variant) === key,
      );
      if (match && !(old.tag && match.tag && old.tag.value !== match.tag.value))
        this.pair({ old, new: match });
    }
  }

  /** A named branch that has a union of its own is several variants, and is still one branch. */
  pairInnerBranches(flow: Side): void {
    for (const split of ['old', 'new'] as const) {
      for (const variant of this.unpaired[split]) {
        const name =
          variant.tag || variant.branches.at(-1)?.name ? undefined : getBranchName(variant);
        const sibling = this.pairs.find(
          (pair) => name !== undefined && getBranchName(pair[split]) === name,
        );
        if (!sibling) continue;
        sibling.split = split;
        this.unpaired[split] = this.unpaired[split].filter((other) => other !== variant);
        if (split === getSender(flow)) this.pairs.push({ ...sibling, [split]: variant });
      }
    }
  }

  pairByLikeness(): void {
    const scored = this.unpaired.old.flatMap((old) =>
      this.unpaired.new.map((match) => ({
        old,
        new: match,
        likeness: measureLikeness(old, match),
      })),
    );
    const likely = scored.filter(({ likeness }) => likeness >= MIN_LIKENESS);
    for (const pair of likely.sort((a, b) => b.likeness - a.likeness)) {
      if (this.unpaired.old.includes(pair.old) && this.unpaired.new.includes(pair.new))
        this.pair(pair);
    }
  }
}

const orient = (sent: Variant, received: Variant, flow: Side): Pair<Variant> =>
  flow === 'request' ? { old: sent, new: received } : { old: received, new: sent };

/** Of several branches, finds the one that best receives what a plain schema sends. */
function findBestReceiver(sent: Variant, receivers: Variant[]): Variant {
  const { required } = getTraits(sent);
  const score = (receiver: Variant): number => {
    const missing = getTraits(receiver).required.filter((name) => !required.includes(name));
    return measureLikeness(sent, receiver) - missing.length;
  };
  return receivers.reduce((best, receiver) => (score(receiver) > score(best) ? receiver : best));
}

/** A tool that writes references out leaves a copy of each mapped branch, which no tag selects. */
export const withoutCopies = (variants: Variant[]): Variant[] =>
  variants.filter(
    (variant) =>
      variant.tag ||
      variant.branches.length === 0 ||
      !variants.some((other) => other.tag && measureLikeness(variant, other) === 1),
  );

/** All variants must be of one kind, and each side must have one. */
export function pairVariants(
  variants: Pair<Variant[]>,
  flow: Side,
  fingerprints: Fingerprints,
): Pairing {
  const matcher = new Matcher(variants);
  const senders = variants[getSender(flow)];
  const receivers = variants[getReceiver(flow)];
  const [sender] = senders as [Variant];
  const [receiver] = receivers as [Variant];
  const hasOtherTag = sender.tag && receiver.tag && sender.tag.value !== receiver.tag.value;
  if (senders.length === 1 && receivers.length === 1 && !hasOtherTag) {
    matcher.pair(orient(sender, receiver, flow));
    return matcher;
  }
  const getFingerprint = ({ members }: Variant): string => {
    const own = members.filter(({ rules }) => !(rules.oneOf ?? rules.anyOf));
    return own
      .map((member) => fingerprints.get(member, PAIRING_DEPTH))
      .sort()
      .join();
  };
  matcher.pairByKey((variant) => variant.tag && `${variant.tag.value} ${getBranchName(variant)}`);
  matcher.pairByKey(({ tag }) => tag?.value);
  matcher.pairByKey(
    (variant) => getBranchName(variant) && `${getBranchName(variant)} ${getFingerprint(variant)}`,
  );
  matcher.pairByKey(getFingerprint);
  matcher.pairByKey(getBranchName);

  // If no branch has stayed, a plain schema was split up, or a union was merged into one.
  const countClose = (one: Variant, others: Variant[]): number =>
    others.filter((other) => measureLikeness(one, other) >= CLOSE_LIKENESS).length;
  const keepsOneBranch = receivers.length === 1 && countClose(receiver, senders) === 1;
  const isReshaped = matcher.pairs.length === 0 && !hasOtherTag && !keepsOneBranch;
  if (isReshaped && receivers.length === 1) {
    for (const sent of senders)
      matcher.pair({ ...orient(sent, receiver, flow), split: getSender(flow) });
  } else if (isReshaped && senders.length === 1) {
    matcher.pair({
      ...orient(sender, findBestReceiver(sender, receivers), flow),
      split: getReceiver(flow),
    });
  }
  matcher.pairByLikeness();
  matcher.pairInnerBranches(flow);

  // A branch for strings or numbers is not missed if another one takes its values.
  const isScalar = sender.kind === 'string' || sender.kind === 'number';
  for (const sent of isScalar ? matcher.unpaired[getSender(flow)] : []) {
    const covering = receivers
      .map((received) => orient(sent, received, flow))
      .find((pair) => !compareConstraints(pair).some(({ effect }) => isHarmful(effect, flow)));
    if (covering) matcher.pair(covering);
  }
  return matcher;
}
