// What the answer to a case says about the backend.
import type { Source } from '../../../base/source.ts';
import type { RULES, Violation } from '../../../core/validation/violation.ts';
import { type Answer, isConflict, isOk } from '../answer.ts';
import type { Certainty } from './edge-values.ts';

export interface Claim {
  rule: keyof typeof RULES;
  /** Tells this finding from the others of its operation, such as `body.name maxLength`. */
  place: string;
  expected: string;
  certainty: Certainty;
  source: Source;
}

/** Such words say that the request was well formed, and that a rule of the business forbids it. */
const BUSINESS_RULE =
  /not (found|exist|allowed to|permitted|enabled|supported)|n't exist|no such|in use|cannot be (changed|deleted|set)|can(no|')t (change|delete|set)|transition|quota|insufficient|disabled|archived|locked|at least one|only one of|either|together with|mutually/i;

export function toViolations(
  { rule, place, expected, certainty, source }: Claim,
  found: string,
  path: string[] = ['status'],
): Violation[] {
  if (certainty === 'guess') return [];
  const severity = certainty === 'certain' ? 'error' : 'warning';
  return [{ rule, severity, side: 'response', path, place, expected, found, source }];
}

/** A 404 or a 409 is about the data, and a 5xx is a finding of its own. */
export function judgeValid(
  claim: Omit<Claim, 'rule' | 'expected'>,
  description: string,
  answer: Answer,
): Violation[] {
  if (![400, 413, 414, 415, 422].includes(answer.status) || isConflict(answer)) return [];
  // One value may call for another input, as the type of a hook does for its settings.
  const needsMore = / enum$/.test(claim.place) && /missing|required/i.test(answer.text);
  const isDoubtful =
    claim.certainty === 'certain' && (needsMore || BUSINESS_RULE.test(answer.text));
  const certainty = isDoubtful ? 'doubtful' : claim.certainty;
  return toViolations(
    { ...claim, certainty, rule: 'validRefused', expected: `a success for ${description}` },
    String(answer.status),
  );
}

/** Whether the 4xx is a documented one is checked as for any answer. */
export function judgeInvalid(
  claim: Omit<Claim, 'rule' | 'expected'>,
  description: string,
  answer: Answer,
): Violation[] {
  if (!isOk(answer)) return [];
  // A 202 promises only to look at the request later.
  const certainty =
    answer.status === 202 && claim.certainty === 'certain' ? 'doubtful' : claim.certainty;
  return toViolations(
    { ...claim, certainty, rule: 'invalidAccepted', expected: `a 4xx for ${description}` },
    String(answer.status),
  );
}
