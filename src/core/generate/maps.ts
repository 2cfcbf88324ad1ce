import { type JsonObject, setOwn } from '../../base/json.ts';
import { lazy } from '../../base/memo.ts';
import { singular } from '../../base/names.ts';
import { mixSeed, Random } from '../../base/random.ts';
import { allowsProperty, getPropertySchemas } from './fields.ts';
import { compilePatternText } from './pattern-text.ts';
import type { Plan } from './plan.ts';
import type { Run } from './run.ts';

const MAX_EXTRA_ATTEMPTS = 30;

/** Whether the keys of an object are data, as in `{ "en": …, "de": … }`. */
export function isMap(plan: Plan): boolean {
  const patternEntries = plan.all('patternProperties').flat();
  const valueSchemas = [
    ...plan.all('additionalProperties'),
    ...patternEntries.map(([, schema]) => schema),
  ];
  // The schemas `true` and `false` both set `never`, and neither describes a value.
  const describesValues = valueSchemas.some(({ rules }) => rules.never === undefined);
  return describesValues && plan.all('properties').every(({ size }) => size === 0);
}

/** Adds entries with generated keys until an object has `size` properties. */
type AddEntries = (run: Run, seed: number, object: JsonObject, size: number) => void;

export function compileEntries(plan: Plan): AddEntries {
  const { name, parent } = plan.task;
  const keySchemas = plan.all('propertyNames');
  const getValueName = lazy(() => singular(name));
  const getPatterns = lazy(() => {
    const entries = plan.all('patternProperties').flat();
    return entries.map(([pattern]) => compilePatternText(pattern.regex.regex));
  });

  const makeKey = (run: Run, seed: number, attempt: number): unknown => {
    const random = new Random(seed);
    const plainKey = run.settings.vocabulary?.mapKey(random) ?? `property${attempt + 1}`;
    // The patterns take turns. After five attempts, a key without a pattern gets a turn too.
    const patterns = getPatterns();
    const turns = attempt < 5 ? patterns.length : patterns.length + 1;
    const writePattern = patterns[attempt % turns];
    if (writePattern) return writePattern(random, false);
    if (keySchemas.length === 0 || allowsProperty(plan, plainKey)) {
      // The vocabulary has few keys, so later ones are numbered.
      return attempt < 10 ? plainKey : `${plainKey}${attempt}`;
    }
    return run.withVariation(attempt, () => plan.child(keySchemas, 'key', name).make(run, seed));
  };

  const isFreeKey = (object: JsonObject, key: string): boolean => {
    const isDeclared = plan.all('properties').some((properties) => properties.has(key));
    return !isDeclared && !Object.hasOwn(object, key) && allowsProperty(plan, key);
  };

  return (run, seed, object, size) => {
    let count = Object.keys(object).length;
    for (let attempt = 0; attempt < size + MAX_EXTRA_ATTEMPTS; attempt++) {
      if (count >= size || run.isOverSizeLimit) break;
      const mark = run.failures.length;
      const key = makeKey(run, mixSeed(seed, attempt), attempt);
      if (run.discardFailuresSince(mark)) continue;
      if (typeof key !== 'string' || !isFreeKey(object, key)) continue;

      const valuePlan = plan.child(getPropertySchemas(plan, key), getValueName(), parent);
      const value = valuePlan.make(run, mixSeed(seed, ~attempt));
      if (run.discardFailuresSince(mark)) continue;
      setOwn(object, key, value);
      count++;
    }
  };
}
