import { plural } from '../../base/wording.ts';
import type { Lesson } from './learner.ts';

const describeCount = (count: number, place: string): string =>
  `(${[plural(count, 'call'), place].filter(Boolean).join(', ')})`;

export const describeSkipped = (counts: Iterable<[string, number]>): string[] =>
  [...counts].map(([reason, count]) => `Skipped ${plural(count, 'call')}: ${reason}.`);

/** Tells what was learned, in one line for each thing. */
export function describeLesson({
  fixes,
  unfixed,
  skipped,
  uncheckedCount,
  outcome,
}: Lesson): string[] {
  const lines = [
    ...fixes.map(({ reason, count, place }) => `Fixed: ${reason} ${describeCount(count, place)}.`),
    ...unfixed.map(
      ({ message, reason, count, place }) =>
        `Not fixed: ${message} ${describeCount(count, place)}. Reason: ${reason}.`,
    ),
    ...describeSkipped(Object.entries(skipped)),
  ];
  if (uncheckedCount > 0) {
    lines.push(
      `Skipped a body in ${plural(uncheckedCount, 'call')}: it was not recorded whole, or could not be read.`,
    );
  }
  return [...lines, outcome];
}
