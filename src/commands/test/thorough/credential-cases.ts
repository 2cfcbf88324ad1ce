import { isOk } from '../answer.ts';
import type { Client } from '../client.ts';
import { isHarmlessHeader } from '../evidence.ts';
import type { Plan } from '../planner.ts';
import type { Subject } from './subject.ts';
import { toViolations } from './verdicts.ts';

const DESCRIPTIONS = { none: 'no credentials', wrong: 'wrong credentials' };

/** An API key may also be declared as a parameter, and must go too. */
function withoutKeys(plan: Plan, { contract }: Client): Plan {
  const kept = [...plan.parameters].filter(
    ([{ name, in: place }]) => place === 'path' || !contract.keyNames.has(name.toLowerCase()),
  );
  return { ...plan, parameters: new Map(kept) };
}

const hasRealCredentials = ({ options, contract }: Client): boolean =>
  options.header.some(([name]) => !isHarmlessHeader(name)) ||
  options.param.some(([name]) => contract.keyNames.has(name.toLowerCase()));

/** Repeats a working request with no credentials and with wrong ones, if the spec demands them. */
export async function tryCredentials(subject: Subject): Promise<void> {
  const { client, operation } = subject;
  const { security } = operation.details();
  if (security.length === 0 || security.some((schemes) => schemes.length === 0)) return;
  for (const credentials of ['none', 'wrong'] as const) {
    const plan = subject.plan();
    if (!plan || plan.target.item?.isGone) return;
    const claim = {
      rule: 'credentialsIgnored',
      place: DESCRIPTIONS[credentials],
      expected: `a refusal of ${DESCRIPTIONS[credentials]}`,
      // Someone who gives no credentials knows that their backend takes made-up ones.
      certainty: credentials === 'wrong' && !hasRealCredentials(client) ? 'doubtful' : 'certain',
      source: operation.source,
    } as const;
    await subject.send({
      kind: 'credentials',
      // A backend may hide an item from strangers with a 404.
      plan: { ...withoutKeys(plan, client), madeUp: ['credentials'] },
      credentials,
      judge: (answer) => (isOk(answer) ? toViolations(claim, String(answer.status)) : []),
    });
  }
}
