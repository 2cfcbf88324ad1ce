import { sample } from 'openapi-sampler';
import { stringifyJson } from '../../base/json.ts';
import { lazy } from '../../base/memo.ts';
import { LOWER_CASE, Random } from '../../base/random.ts';
import { FORMAT_TEXTS } from './format-text.ts';
import { compileInvention, formatsOf } from './leaves.ts';
import { compilePatternText } from './pattern-text.ts';
import type { Plan } from './plan.ts';
import type { Make, Run } from './run.ts';

const ATTEMPTS = 40;
const LONGEST = 1_000_000;
const LONGEST_EDGE = 1000;

/** Text that breaks layouts. The first ones are repeated up to the longest length allowed. */
const LONG_EDGES = ['W', 'Donaudampfschifffahrtsgesellschaft', 'A long line that has to wrap. '];
const EDGES = [
  '',
  '山田太郎の長い名前',
  'مرحبا بالعالم',
  'Zoë O’Brien-Ñúñez',
  '👩‍👩‍👧 🎉',
  '<b>"a" & \'b\'</b>',
  ' spaces around ',
  'two\nlines',
];

const lengthOf = (text: string): number => [...text].length;

/** What openapi-sampler gives, which is what Prism's users know. */
function staticSample(plan: Plan, min: number, max: number): string {
  const [format] = formatsOf(plan);
  // Prism's sampler is older, and this one value differs.
  if (format === 'idn-email') return 'пользователь@пример.ру';
  if (format === 'byte') return 'c3RyaW5n';
  // The sampler writes to the console about lengths that a date cannot have.
  const lengths = /date|time/.test(format ?? '')
    ? {}
    : { minLength: min, maxLength: max === Infinity ? undefined : max };
  const known =
    format === 'url'
      ? 'uri'
      : FORMAT_TEXTS.has(format ?? '') || format === 'password'
        ? format
        : undefined;
  const holder = sample({
    type: 'object',
    properties: { [`_${plan.task.name}`]: { type: 'string', format: known, ...lengths } },
  });
  return String(Object.values(holder as object)[0]);
}

export function compileString(plan: Plan): Make {
  const min = Math.min(Math.max(0, ...plan.all('minLength')), LONGEST);
  const max = Math.min(...plan.all('maxLength'));
  const within = (length: number): number => Math.max(min, Math.min(max, length));
  const formats = formatsOf(plan).flatMap((format) => FORMAT_TEXTS.get(format) ?? []);
  const patterns = lazy(() =>
    plan.all('pattern').map(({ regex }) => compilePatternText(regex.regex)),
  );
  const invent = compileInvention(plan, 'string');
  const plain = lazy(() => staticSample(plan, min, max));

  const content = lazy(() =>
    plan.all('contentSchema').length > 0
      ? plan.child(plan.all('contentSchema'), plan.task.name, plan.task.parent)
      : false,
  );

  const fromPattern = (random: Random, attempt: number): string => {
    const write = patterns()[attempt % patterns().length] ?? (() => '');
    const natural = write(random, attempt > 3);
    if (attempt % 4 === 0 && within(lengthOf(natural)) === lengthOf(natural)) return natural;
    // A pattern with no anchors may be padded, or joined with the others.
    if (attempt % 8 === 5) return natural.padEnd(min, 'x');
    if (attempt % 8 === 6) return natural.padStart(min, 'x');
    if (attempt % 8 === 7)
      return patterns()
        .map((other) => other(random, false))
        .join('')
        .padEnd(min, 'x');
    return write(
      random,
      attempt > 3,
      random.int(within(attempt > 8 ? 0 : lengthOf(natural)), within(lengthOf(natural) + attempt)),
    );
  };

  const candidate = (run: Run, random: Random, attempt: number): string => {
    const [format] = formats;
    const usesFormat = format && (patterns().length === 0 || attempt % 3 === 0);
    if (usesFormat)
      return format(random, attempt < 3 ? within(26) : random.int(min, within(min + 40)));
    if (patterns().length > 0) return fromPattern(random, format ? attempt - 1 : attempt);
    if (attempt === 0 && !run.settings.vocabulary) return `${plain()}${run.variation + 1}`;
    return random.chars(LOWER_CASE, attempt < 3 ? within(8) : random.int(min, within(min + 20)));
  };

  const edge = (random: Random): string => {
    const longest = within(Math.min(max === Infinity ? 300 : max, LONGEST_EDGE));
    if (formats[0])
      return formats[0](
        random,
        Math.min(
          longest,
          /time/.test(`${plan.all('format')[0]}`)
            ? 24
            : plan.all('format')[0] === 'email'
              ? 76
              : 200,
        ),
      );
    if (patterns()[0] && random.chance(0.7))
      return patterns()[0]?.(random, true, Math.min(longest, 200)) ?? '';
    if (random.chance(0.4)) return ''.padEnd(longest, random.pick(LONG_EDGES));
    const text = [...random.pick(EDGES)].slice(0, longest).join('');
    return text + 'W'.repeat(Math.max(0, min - lengthOf(text)));
  };

  return (run, seed) => {
    const { vocabulary, shape } = run.settings;
    const random = new Random(seed);
    // A long text counts as many values, or a list of them would have no bound.
    if (min > LONGEST_EDGE) run.count += min / 10;
    const inner = content();
    const embedded = inner && stringifyJson(inner.make(run, seed));
    if (embedded && plan.accepts(embedded)) return embedded;
    if (!vocabulary && run.variation === 0 && plan.accepts(plain())) return plain();
    const extreme = shape === 'edge' && run.variation === 0 ? edge(random) : undefined;
    run.count += Math.floor((extreme?.length ?? 0) / 50);
    if (extreme !== undefined && plan.accepts(extreme)) return extreme;
    const invented = invent(run, random);
    if (invented !== undefined) return invented;
    let nearest: string | undefined;
    for (let attempt = 0; attempt < (run.isTired ? 4 : ATTEMPTS); attempt++) {
      const text = candidate(run, random, attempt);
      if (run.isProbe || plan.accepts(text)) return text;
      nearest ??= text;
      run.count += 1;
    }
    return plan.settleFor(run, nearest);
  };
}
