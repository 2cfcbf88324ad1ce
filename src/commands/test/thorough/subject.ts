import { hashText, Random } from '../../../base/random.ts';
import type { Operation } from '../../../core/contract/model.ts';
import { type Answer, isConflict } from '../answer.ts';
import { remove } from '../clean-up.ts';
import type { Client, TestCase } from '../client.ts';
import type { OwnItem } from '../own-item.ts';
import { endsWithParameter, isSafe } from '../path-templates.ts';
import type { BodySize, Plan } from '../planner.ts';
import type { Attempt, Reach } from '../reach.ts';
import type { Target } from '../write-targets.ts';

/** Makes another item like one that the run has, so that cases can change or delete it freely. */
export async function createTwin(
  client: Client,
  reach: Reach,
  { creation }: OwnItem,
): Promise<OwnItem | undefined> {
  const attempt = reach.attempts.get(creation.request.operation);
  if (!attempt?.answer.hasSucceeded) return undefined;
  const plan = new Subject(client, attempt).plan();
  return plan && (await client.send({ kind: 'sequence', plan })).created;
}

/** An operation under test, with a request to it that is known to work. */
export class Subject {
  readonly client: Client;
  readonly operation: Operation;
  readonly size: BodySize;
  readonly random: Random;
  /** The first success. Its request is the one that each case changes. */
  readonly first: Answer;
  target: Target;
  /** Hears of each success of a valid request, before a new item is deleted again. */
  onSuccess: ((testCase: TestCase, answer: Answer) => Promise<void>) | undefined;

  /** Hears of a success of any other request. */
  onSurprise: (() => Promise<void>) | undefined;

  constructor(client: Client, { plan, size, answer }: Attempt) {
    this.client = client;
    this.operation = plan.operation;
    this.target = plan.target;
    this.size = size;
    this.first = answer;
    this.random = new Random(hashText(`${client.options.seed} ${plan.operation.name}`));
  }

  /** Plans the working request anew, so that a creation has unused keys each time. */
  plan(): Plan | undefined {
    const { operation, client } = this;
    const needsName = this.target.creates && endsWithParameter(operation);
    const [target] = needsName
      ? client.planner.writeTargets.listNewNames(operation)
      : [this.target];
    return target && client.planner.plan(operation, target, this.size);
  }

  /** Sends a case, unless a write would go to another operation. What it creates is deleted again. */
  async send(testCase: TestCase): Promise<Answer | undefined> {
    const { client } = this;
    if (!isSafe(this.operation) && client.findDetour(testCase.plan)) return undefined;
    const answer = await client.send(testCase);
    if (answer.hasSucceeded && testCase.kind === 'valid') await this.onSuccess?.(testCase, answer);
    else if (answer.hasSucceeded) await this.onSurprise?.();
    if (answer.created) await remove(client, answer.created);
    if (this.target.creates && isConflict(answer)) client.planner.avoidTakenNames();
    return answer;
  }
}
