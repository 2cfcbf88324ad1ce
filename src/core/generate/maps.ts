import { type JsonObject, setOwn } from '../../base/json.ts';
import { lazy } from '../../base/memo.ts';
import { singular } from '../../base/names.ts';
import { mix, Random } from '../../base/random.ts';
import { allowsName, schemasFor } from './fields.ts';
import { compilePatternText } from './pattern-text.ts';
import type { Plan } from './plan.ts';
import type { Run } from './run.ts';

const SPARE_ATTEMPTS = 30;

/** Whether the keys of an object are data, as in `{ "en": …, "de": … }`. */
export function isMap(plan: Plan): boolean {
  const describesValues = [
    ...plan.all('additionalProperties'),
    ...plan
      .all('patternProperties')
      .flat()
      .map(([, schema]) => schema),
  ].some(({ rules }) => rules.never === undefined);
  return describesValues && plan.all('properties').every(({ size }) => size === 0);
}

/** Gives a function that adds entries with made-up keys until an object has `size` properties. */
export function compileEntries(
  plan: Plan,
): (run: Run, seed: number, object: JsonObject, size: number) => void {
  const { name, parent } = plan.task;
  const patterns = lazy(() =>
    plan
      .all('patternProperties')
      .flat()
      .map(([{ regex }]) => compilePatternText(regex.regex)),
  );
  const stringsOnly = plan.all('propertyNames');

  const keyFor = (run: Run, seed: number, attempt: number): unknown => {
    const random = new Random(seed);
    const usual = run.settings.vocabulary?.mapKey(random) ?? `property${attempt + 1}`;
    const pattern = patterns()[attempt % (patterns().length + (attempt < 5 ? 0 : 1))];
    if (pattern) return pattern(random, false);
    if (stringsOnly.length === 0 || allowsName(plan, usual))
      return attempt < 10 ? usual : `${usual}${attempt}`;
    return run.vary(attempt, () => plan.child(stringsOnly, 'key', name).make(run, seed));
  };

  return (run, seed, object, size) => {
    let count = Object.keys(object).length;
    for (
      let attempt = 0;
      count < size && attempt < size + SPARE_ATTEMPTS && !run.isFull;
      attempt++
    ) {
      const mark = run.unsatisfied.length;
      const key = keyFor(run, mix(seed, attempt), attempt);
      const isDeclared = plan.all('properties').some((properties) => properties.has(String(key)));
      if (
        run.forgive(mark) ||
        typeof key !== 'string' ||
        isDeclared ||
        Object.hasOwn(object, key) ||
        !allowsName(plan, key)
      )
        continue;
      const value = plan
        .child(schemasFor(plan, key), singular(name), parent)
        .make(run, mix(seed, ~attempt));
      if (run.forgive(mark)) continue;
      setOwn(object, key, value);
      count++;
    }
  };
}
