import { hashText, Random } from '../../../base/random.ts';
import type { Operation } from '../../../core/contract/model.ts';
import { type Answer, isConflict } from '../answer.ts';
import { remove } from '../clean-up.ts';
import type { Client, TestCase } from '../client.ts';
import { isSafe } from '../path-templates.ts';
import type { BodySize, Plan } from '../planner.ts';
import type { Attempt } from '../reach.ts';
import type { Target } from '../write-targets.ts';

/** Each valid case leaves an item behind where the run cannot delete it. */
export const MAX_LEFTOVERS = 10;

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

  /** Hears of an invalid request that has succeeded, and of a valid one that has not. */
  onSurprise: (() => Promise<void>) | undefined;

  /** Hears of a request that was refused for its credentials, or for one of its inputs. */
  onRefusal: ((testCase: TestCase, answer: Answer) => Promise<void>) | undefined;

  #leftoverCount = 0;

  constructor(client: Client, { plan, size, answer }: Attempt) {
    this.client = client;
    this.operation = plan.operation;
    this.target = plan.target;
    this.size = size;
    this.first = answer;
    this.random = new Random(hashText(`${client.options.seed} ${plan.operation.name}`));
  }

  /** Whether valid cases are left out, because too many of their items could not be deleted. */
  get isExhausted(): boolean {
    return this.#leftoverCount >= MAX_LEFTOVERS;
  }

  /** Plans the working request anew, so that a creation has unused keys each time. */
  plan(): Plan | undefined {
    return this.client.planner.planAgain(this, this.size);
  }

  /**
   * Sends a case, unless a write would go to another operation. What it creates is deleted again.
   */
  async send(testCase: TestCase): Promise<Answer | undefined> {
    const { client } = this;
    if (!isSafe(this.operation) && client.findDetour(testCase.plan)) return undefined;
    if (testCase.kind === 'valid' && this.isExhausted) return undefined;
    const answer = await client.send(testCase);
    if (answer.hasSucceeded && testCase.kind === 'valid') await this.onSuccess?.(testCase, answer);
    else if (answer.hasSucceeded || testCase.kind === 'valid') await this.onSurprise?.();
    else if (answer.status >= 400 && answer.status < 500) await this.onRefusal?.(testCase, answer);
    if (answer.created) await remove(client, answer.created);
    // An item under one of the run's own goes with that.
    const staysBehind =
      this.target.creates && answer.hasSucceeded && !this.target.item && !answer.created?.isDeleted;
    if (staysBehind) this.#leftoverCount++;
    if (this.target.creates && isConflict(answer)) client.planner.avoidTakenNames();
    return answer;
  }
}
