import { canonicalJson } from '../../base/json.ts';
import { lazy } from '../../base/memo.ts';
import { singular } from '../../base/names.ts';
import { mix, Random } from '../../base/random.ts';
import { ListHint } from './hints.ts';
import { emptinessOf } from './leaves.ts';
import type { Plan } from './plan.ts';
import type { Make, Run } from './run.ts';

const UNIQUE_ATTEMPTS = 30;
const DEEPEST = 32;

/** How many items to make where the schema leaves it open. Lists near the top are the ones that screens show. */
function usualLength(
  { settings, open, openLists, depthLimit, wantsLittle, variation }: Run,
  random: Random,
): number {
  const { vocabulary, shape, minItems, maxItems } = settings;
  if (variation > 1) return random.int(0, 3);
  if (wantsLittle) return 0;
  if (!vocabulary || (open.length === depthLimit && open.length + openLists > 1)) return 1;
  const isTop = open.length + openLists <= 1;
  if (shape === 'maximal') return isTop ? 10 : 3;
  if (shape === 'edge') return open.length > 0 && random.chance(0.4) ? 0 : isTop ? 25 : 1;
  const [least, most] = open.length + openLists === 0 ? [4, 8] : isTop ? [2, 5] : [1, 3];
  return random.int(
    Math.min(minItems ?? least, maxItems ?? Infinity),
    Math.max(maxItems ?? most, minItems ?? 0),
  );
}

export function compileArray(plan: Plan): Make {
  const containing = plan.members.filter(({ rules }) => rules.contains);
  const wanted = containing.flatMap(({ rules }) =>
    new Array(Math.min(rules.minContains ?? 1, 1000)).fill(rules.contains),
  );
  const positions = Math.max(0, ...plan.all('prefixItems').map(({ length }) => length));
  const schemasAt = (i: number) => {
    const own = plan.members.flatMap(({ rules }) => rules.prefixItems?.[i] ?? rules.items ?? []);
    return own.length > 0 || i < positions + wanted.length ? own : plan.all('unevaluatedItems');
  };
  const isClosed = schemasAt(Infinity).some(({ rules }) => rules.never);
  const min = Math.max(wanted.length, ...plan.all('minItems'));
  const max = Math.min(
    isClosed ? positions + (schemasAt(positions).length > 0 ? 0 : wanted.length) : Infinity,
    ...plan.all('maxItems'),
  );
  const isUnique = plan.all('uniqueItems').includes(true);
  const { name, parent } = plan.task;
  // Items that must match `contains` go after the tuple, if there is room.
  const firstWanted = Math.max(0, Math.min(positions, max - wanted.length));
  const planAt = (i: number): Plan =>
    plan.child(
      [...schemasAt(i), ...(wanted[i - firstWanted] ? [wanted[i - firstWanted]] : [])],
      singular(name),
      parent,
    );
  const special = Array.from({ length: Math.max(positions, firstWanted + wanted.length) }, (_, i) =>
    lazy(() => planAt(i)),
  );
  const rest = lazy(() => planAt(Infinity));
  const isUsuallyEmpty = emptinessOf(plan);
  const isVague = special.length === 0 && schemasAt(Infinity).length === 0;

  const lengthFor = (run: Run, seed: number, hint: unknown): number => {
    if (Array.isArray(hint)) return hint.length;
    if (
      run.open.length > 0 &&
      run.settings.shape === undefined &&
      isUsuallyEmpty(run.settings.vocabulary)
    )
      return 0;
    const isExact = special.length > 0 && !run.wantsLittle && run.variation < 2;
    const usual = isExact
      ? special.length
      : isVague && run.variation === 0 && run.open.length > 0
        ? 0
        : usualLength(run, new Random(seed));
    if (!(hint instanceof ListHint) || hint.most === Infinity) return usual;
    // A client that asks for a page gets a full one, which is what its paging controls need.
    return Math.min(
      hint.most,
      run.settings.vocabulary && !run.wantsLittle ? Math.max(usual, 25) : usual,
    );
  };

  return (run, seed, hint) => {
    const least = wanted.length > 0 ? Math.max(min, firstWanted + wanted.length) : min;
    const length = Math.min(max, Math.max(least, lengthFor(run, seed, hint)));
    const items: unknown[] = [];
    const seen = new Set<string>();
    if (run.openLists >= DEEPEST) return min > 0 ? plan.settleFor(run, items) : items;
    const { scene } = run;
    run.openLists++;
    for (let i = 0; i < length && !run.isFull && (i < least || !run.isTired); i++) {
      const itemPlan = (special[i] ?? rest)();
      const itemHint = Array.isArray(hint)
        ? hint[i]
        : hint instanceof ListHint
          ? hint.each
          : undefined;
      const mark = run.unsatisfied.length;
      run.scene = mix(seed, i);
      let item = itemPlan.make(run, run.scene, itemHint);
      // A repeated tag looks wrong even where it is allowed.
      const mustDiffer =
        isUnique || (run.settings.vocabulary && typeof item === 'string' && i >= least);
      for (
        let retry = 0;
        isUnique && retry < UNIQUE_ATTEMPTS && seen.has(canonicalJson(item));
        retry++
      ) {
        run.forgive(mark);
        item = run.vary(
          retry < UNIQUE_ATTEMPTS / 2 ? i + retry : retry - UNIQUE_ATTEMPTS / 2 + 1,
          () => itemPlan.make(run, mix(run.scene, retry)),
        );
      }
      const isRepeat = mustDiffer && seen.size === seen.add(canonicalJson(item)).size;
      if (i >= least && (run.forgive(mark) || isRepeat)) break;
      if (isRepeat) plan.settleFor(run, item);
      items.push(item);
    }
    run.openLists--;
    run.scene = scene;
    return items.length < min ? plan.settleFor(run, items) : items;
  };
}
