import { isOk } from '../answer.ts';
import type { Client, TestCase } from '../client.ts';
import { isHarmlessHeader } from '../evidence.ts';
import { needsCredentials } from '../operation-facts.ts';
import { isSafe } from '../path-templates.ts';
import type { Plan } from '../planner.ts';
import type { Subject } from './subject.ts';
import { toViolations } from './verdicts.ts';

interface Variant extends Pick<TestCase, 'credentials' | 'tamper'> {
  description: string;
}

const NONE: Variant = { description: 'no credentials', credentials: 'none' };
const WRONG: Variant = { description: 'wrong credentials', credentials: 'wrong' };
const EMPTY: Variant = {
  description: 'an empty token',
  credentials: 'none',
  tamper: (request) => ({ ...request, headers: [...request.headers, 'Authorization', 'Bearer'] }),
};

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

const sendsBearer = ({ options }: Client): boolean =>
  options.header.some(([name, value]) => /^authorization$/i.test(name) && /^bearer /i.test(value));

/** Reads without credentials what the spec offers to everyone. */
async function tryAsStranger(subject: Subject): Promise<void> {
  const { client, operation } = subject;
  const plan = subject.plan();
  // A spec that secures nothing leaves the matter to a gateway.
  const knowsSecurity = client.contract.operations.some(
    ({ details }) => details().security.length > 0,
  );
  if (!plan || !isSafe(operation) || !knowsSecurity || !hasRealCredentials(client)) return;
  const claim = {
    rule: 'validRefused',
    place: NONE.description,
    expected: 'a success with no credentials, because the spec demands none',
    certainty: 'certain',
    source: operation.source,
  } as const;
  await subject.send({
    kind: 'credentials',
    plan,
    credentials: 'none',
    mayBeRefused: true,
    judge: ({ status }) => (status === 401 ? toViolations(claim, '401') : []),
  });
}

/** Repeats a working request with no credentials and with wrong ones, if the spec demands them. */
export async function tryCredentials(subject: Subject): Promise<void> {
  const { client, operation } = subject;
  if (!needsCredentials(operation)) return tryAsStranger(subject);
  const variants = sendsBearer(client) ? [NONE, WRONG, EMPTY] : [NONE, WRONG];
  for (const { description, credentials, tamper } of variants) {
    const plan = subject.plan();
    if (!plan || plan.target.item?.isGone) return;
    const claim = {
      rule: 'credentialsIgnored',
      place: description,
      expected: `a refusal of ${description}`,
      // Someone who gives no credentials knows that their backend takes made-up ones.
      certainty: credentials === 'wrong' && !hasRealCredentials(client) ? 'doubtful' : 'certain',
      source: operation.source,
    } as const;
    await subject.send({
      kind: 'credentials',
      // A backend may hide an item from strangers with a 404.
      plan: { ...withoutKeys(plan, client), madeUp: ['credentials'] },
      credentials,
      tamper,
      judge: (answer) => (isOk(answer) ? toViolations(claim, String(answer.status)) : []),
    });
  }
}
