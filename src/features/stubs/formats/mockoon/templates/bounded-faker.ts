// Faker takes a length that is text, as a request's always is, for a range without an end.
// Counting the random numbers that one call draws stops such a call, whichever method it is.

import type { Faker } from '@faker-js/faker';
import { createFaker } from '../../../../../core/generate/vocabulary/x-faker.ts';
import { Problem } from '../../../../../core/http/problem.ts';

const MAX_DRAWS_PER_CALL = 500_000;

/** Calls of faker are synchronous and never nested, so one count serves every faker. */
let remainingDraws = Number.POSITIVE_INFINITY;

export const createBoundedFaker = (next: () => number): Faker =>
  createFaker(() => {
    remainingDraws--;
    if (remainingDraws < 0) {
      throw new Problem('TEMPLATE_ERROR', 'Faker makes too much text. A length must be a number.');
    }
    return next();
  });

export function limitDraws(call: () => unknown): unknown {
  remainingDraws = MAX_DRAWS_PER_CALL;
  try {
    return call();
  } finally {
    remainingDraws = Number.POSITIVE_INFINITY;
  }
}
