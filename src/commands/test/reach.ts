// Gets one success from each operation, or else the reason why there is none.

import { asObject } from '../../base/json.ts';
import { formatList } from '../../base/wording.ts';
import type { Operation } from '../../core/contract/model.ts';
import { getOutline } from '../../core/schema/outline.ts';
import { type Answer, isConflict } from './answer.ts';
import { findList } from './answer-items.ts';
import { remove } from './clean-up.ts';
import type { Client } from './client.ts';
import { formatAnswer } from './evidence.ts';
import { documentsStatus } from './operation-facts.ts';
import type { OwnItem } from './own-item.ts';
import {
  endsWithParameter,
  getDepth,
  isSafe,
  segmentNoun,
  templateSegments,
} from './path-templates.ts';
import type { BodySize, Plan } from './planner.ts';
import type { Target } from './write-targets.ts';

/** The request of an operation that came nearest to a success. */
export interface Attempt {
  plan: Plan;
  size: BodySize;
  answer: Answer;
}

/** These may be about the item that a path names, so that another item may do better. */
const ITEM_STATUSES = [400, 403, 404, 405, 409, 422];

/** A backend that needs an optional field may say so in any of these ways. */
const INPUT_STATUSES = [400, 403, 404, 422, 500];

function isEmptyList({ operation, body }: Answer): boolean {
  return findList(body, segmentNoun(templateSegments(operation).at(-1)))?.length === 0;
}

function explainFailure({ plan, answer }: Attempt): string {
  const { status, exchange } = answer;
  if (status === 0) return 'the upstream gave no answer';
  const answered = `it answered ${formatAnswer(exchange).replace(/\.$/, '')}`;
  if (status === 401 || status === 403)
    return `${answered}. --header gives credentials that may call it`;
  if (status >= 500) return answered;
  const [first] = plan.madeUp;
  if (first !== undefined)
    return `${answered}, and its ${formatList(plan.madeUp, 'and')} had to be made up. --param ${first}=VALUE gives a real one`;
  const { operationId, name } = plan.operation;
  const input = operationId ? `${operationId}.NAME=VALUE` : `"${name}.NAME=VALUE"`;
  return `${answered}. --param ${input} sets one of its inputs`;
}

export class Reach {
  readonly attempts = new Map<Operation, Attempt>();
  readonly #skipReasons = new Map<Operation, string>();
  /** How many items the run had made when it last called each operation. */
  readonly #itemCounts = new Map<Operation, number>();
  readonly #client: Client;
  readonly #forced: ReadonlySet<Operation>;
  readonly #onAnswer: (answer: Answer) => void;

  constructor(client: Client, forced: ReadonlySet<Operation>, onAnswer: (answer: Answer) => void) {
    this.#client = client;
    this.#forced = forced;
    this.#onAnswer = onAnswer;
  }

  /** Returns undefined if the operation has succeeded, or has not had its turn. */
  explain(operation: Operation): string | undefined {
    const attempt = this.attempts.get(operation);
    if (!attempt) return this.#skipReasons.get(operation);
    return attempt.answer.hasSucceeded ? undefined : explainFailure(attempt);
  }

  /**
   * Calls each operation once its values are known. One for which they never are gets made-up ones.
   */
  async callAll(operations: readonly Operation[]): Promise<void> {
    const pending = new Set(operations);
    let hasNews = true;
    while (pending.size > 0) {
      const waiting = pending.size;
      for (const operation of hasNews ? pending : []) {
        if (this.#isReady(operation) && pending.delete(operation)) await this.call(operation);
      }
      hasNews = pending.size < waiting;
      if (hasNews) continue;
      const [next] = [...pending].sort(
        (a, b) => Number(!this.#canBeSent(a)) - Number(!this.#canBeSent(b)),
      ) as [Operation];
      pending.delete(next);
      await this.call(next);
      hasNews = this.attempts.get(next)?.answer.hasSucceeded === true;
    }
  }

  /** Calls again what has failed, if it may have needed an item that the run has made since. */
  async callAgain(operations: readonly Operation[]): Promise<void> {
    const toKey = ({ values }: Target): string => [...values].sort().join();
    for (const operation of operations) {
      const attempt = this.attempts.get(operation);
      const [target] = attempt?.answer.hasSucceeded ? [] : this.#listTargets(operation);
      if (!target || !this.#isReady(operation)) continue;
      const hasNewTarget =
        !attempt ||
        (attempt.plan.madeUp.length > 0 && toKey(target) !== toKey(attempt.plan.target));
      const hasNewItems =
        this.#client.sources.created.all.length > (this.#itemCounts.get(operation) ?? 0);
      const mayHelp =
        target.item !== undefined &&
        hasNewItems &&
        ITEM_STATUSES.includes(attempt?.answer.status ?? 0);
      if (hasNewTarget || mayHelp) await this.call(operation);
    }
  }

  /**
   * Makes another item like one that the run has had, so that a request can change or delete it
   * freely.
   */
  async createTwin({ creation }: OwnItem): Promise<OwnItem | undefined> {
    const { operation } = creation.request;
    const attempt = this.attempts.get(operation);
    if (!attempt?.answer.hasSucceeded || attempt.plan.target.item?.isGone) return undefined;
    const plan = this.#client.planner.planAgain(attempt.plan, attempt.size);
    return plan && (await this.#client.send({ kind: 'sequence', plan })).created;
  }

  /** A newer item may refer to an older one, so among paths of one length it is deleted first. */
  async callDeletes(operations: readonly Operation[]): Promise<void> {
    const { all } = this.#client.sources.created;
    const getAge = (operation: Operation): number => all.findIndex((item) => item.isAt(operation));
    const isPeer = (a: Operation, b: Operation): boolean =>
      getDepth(a) === getDepth(b) && endsWithParameter(a) && endsWithParameter(b);
    const ordered = operations.toSorted(
      (a, b) =>
        getDepth(b) - getDepth(a) ||
        (isPeer(a, b)
          ? getAge(b) - getAge(a)
          : Number(endsWithParameter(a)) - Number(endsWithParameter(b))),
    );
    for (const operation of ordered) await this.#callDelete(operation);
  }

  /** Two operations may delete the same kind of item, and each needs one. */
  async #callDelete(operation: Operation): Promise<void> {
    const { all } = this.#client.sources.created;
    const used =
      this.#listTargets(operation).length === 0
        ? all.find((item) => item.isAt(operation))
        : undefined;
    if (used) await this.createTwin(used);
    await this.call(operation);

    // A backend may refuse to delete an item that still has others under it.
    const { plan, answer } = this.attempts.get(operation) ?? {};
    const item = answer?.hasSucceeded === false ? plan?.target.item : undefined;
    const children = all.filter(
      ({ creation, isGone }) => item?.isAt(operation) && creation.parent === item && !isGone,
    );
    for (const child of children.reverse()) await remove(this.#client, child);
    if (children.some(({ isDeleted }) => isDeleted)) await this.call(operation);
  }

  async call(operation: Operation): Promise<void> {
    const targets = this.#listTargets(operation);
    this.#itemCounts.set(operation, this.#client.sources.created.all.length);
    if (targets.length === 0) {
      const reason = operation.path.includes('{')
        ? 'this run created no item for its path'
        : 'it may change data that this run did not create';
      this.#skip(operation, reason, true);
    }
    for (const target of targets) {
      const attempt = await this.#try(operation, target);
      if (!attempt) return;
      const { answer } = attempt;
      const best = this.attempts.get(operation);
      const isFruitful = answer.hasSucceeded && !(isSafe(operation) && isEmptyList(answer));
      if (
        !best ||
        isFruitful ||
        (answer.hasSucceeded && !best.answer.hasSucceeded) ||
        best.plan.madeUp.length > attempt.plan.madeUp.length
      )
        this.attempts.set(operation, attempt);
      if (isFruitful || !(answer.hasSucceeded || ITEM_STATUSES.includes(answer.status))) return;
    }
  }

  #listTargets(operation: Operation): Target[] {
    return this.#client.planner.listTargets(operation, this.#forced.has(operation));
  }

  #canBeSent(operation: Operation): boolean {
    return isSafe(operation) || this.#listTargets(operation).length > 0;
  }

  #isReady(operation: Operation): boolean {
    const [target] = this.#listTargets(operation);
    if (!target) return false;
    // A parent that the user has named is only the last resort of a write.
    if (
      !isSafe(operation) &&
      !target.item &&
      target.values.size > Number(operation.path.endsWith('}'))
    )
      return false;
    return this.#client.planner.plan(operation, target).madeUp.length === 0;
  }

  #skip(operation: Operation, reason: string, canBeForced: boolean): void {
    const advice = canBeForced ? `. --include "${operation.name}" calls it all the same` : '';
    this.#skipReasons.set(operation, `it was skipped, because ${reason}${advice}`);
  }

  /** Without a 201, only the list from before can show whether a POST made an item or found one. */
  async #listBefore(operation: Operation, target: Target): Promise<void> {
    if (operation.method !== 'POST' || documentsStatus(operation, '201')) return;
    const list = this.#client.findCallable('GET', operation.path);
    if (!list) return;
    const plan = this.#client.planner.plan(list, { ...target, creates: false });
    if (!this.#client.findObstacle(plan))
      this.#onAnswer(await this.#client.send({ kind: 'plain', plan }));
  }

  async #send(operation: Operation, target: Target, size: BodySize): Promise<Attempt | undefined> {
    const plan = this.#client.planner.plan(operation, target, size);
    const obstacle = this.#client.findObstacle(plan);
    const isForeign = plan.foreignInput !== undefined && !this.#forced.has(operation);
    if (obstacle) this.#skip(operation, obstacle, false);
    else if (isForeign)
      this.#skip(
        operation,
        `its "${plan.foreignInput}" may name something that this run did not create`,
        true,
      );
    if (obstacle || isForeign) return undefined;
    const answer = await this.#client.send({ kind: 'plain', plan });
    this.#onAnswer(answer);
    return { plan, size, answer };
  }

  async #try(operation: Operation, target: Target): Promise<Attempt | undefined> {
    if (target.creates) await this.#listBefore(operation, target);
    let attempt = await this.#send(operation, target, 'usual');
    if (attempt && target.creates && isConflict(attempt.answer)) {
      this.#client.planner.avoidTakenNames();
      const renamed = this.#client.planner.planAgain(attempt.plan, 'usual')?.target ?? target;
      attempt = (await this.#send(operation, renamed, 'usual')) ?? attempt;
    }
    if (
      !attempt ||
      !INPUT_STATUSES.includes(attempt.answer.status) ||
      !hasOptionalFields(attempt.plan)
    )
      return attempt;
    const full = await this.#send(operation, target, 'full');
    return full?.answer.hasSucceeded ? full : attempt;
  }
}

function hasOptionalFields({ body }: Plan): boolean {
  const names = [...getOutline(body?.media.schema).propertyNames];
  return names.some((name) => !Object.hasOwn(asObject(body?.value), name));
}
