import { setTimeout as sleep } from 'node:timers/promises';
import { errorMessage } from '../../../base/error-message.ts';
import { parseJson } from '../../../base/json.ts';
import { toPairs } from '../../../base/pairs.ts';
import { Problem } from '../../../core/http/problem.ts';
import { Tables } from '../../../core/store/tables.ts';
import type { Link } from './link.ts';
import { type Change, RecordedDraft } from './recorded-draft.ts';

type Synced =
  ['busy'] | [kind: 'log' | 'all', epoch: string, version: string, rows: string[], order: string[]];

interface Job {
  isWrite: boolean;
  run(draft: RecordedDraft): () => void;
  fail(error: unknown): void;
}

/** It matches no epoch in Redis, so the next sync loads all rows. */
const UNKNOWN = '?';
const MAX_LOCK_WAIT_MS = 10_000;

/**
 * This replica's copy of one sandbox's tables. Jobs wait in a queue, and all that have gathered run
 * as one batch: catch up with Redis, under its lock if anything writes, run, and commit.
 */
export class Copy {
  readonly tables = new Tables();
  readonly #link: Link<unknown>;
  readonly #name: string;
  readonly #queue: Job[] = [];
  #isBusy = false;
  /**
   * It changes when the sandbox is created anew, so that a version of the old one is not taken for
   * one of the new.
   */
  #epoch = UNKNOWN;
  #version = 0;

  constructor(link: Link<unknown>, name: string) {
    this.#link = link;
    this.#name = name;
  }

  /**
   * Gives the result of `work` once Redis has its changes, and whether other replicas must learn of
   * them at once.
   */
  run<Result>(
    isWrite: boolean,
    work: (draft: RecordedDraft) => Result,
  ): Promise<[Result, mustBroadcast: boolean]> {
    return new Promise((resolve, fail) => {
      const run = (draft: RecordedDraft): (() => void) => {
        try {
          const result = work(draft);
          return () => resolve([result, draft.mustBroadcast]);
        } catch (error) {
          return () => fail(error);
        }
      };
      this.#queue.push({ isWrite, run, fail });
      if (!this.#isBusy) void this.#drain();
    });
  }

  async refresh(isStale = false): Promise<void> {
    if (isStale) this.#epoch = UNKNOWN;
    await this.run(false, () => {});
  }

  async #drain(): Promise<void> {
    this.#isBusy = true;
    while (this.#queue.length > 0) {
      const jobs = this.#queue.splice(0);
      await this.#runBatch(jobs).catch((error) => {
        for (const { fail } of jobs) fail(error);
      });
    }
    this.#isBusy = false;
  }

  async #runBatch(jobs: Job[]): Promise<void> {
    const token = jobs.some(({ isWrite }) => isWrite) ? crypto.randomUUID() : '';
    await this.#catchUp(token);
    const drafts = jobs.map(() => new RecordedDraft(this.tables));
    const settleJobs = jobs.map((job, i) => job.run(drafts[i] as RecordedDraft));
    if (token) await this.#commit(token, drafts);
    for (const settle of settleJobs) settle();
  }

  async #catchUp(token: string): Promise<void> {
    const deadline = Date.now() + MAX_LOCK_WAIT_MS;
    while (Date.now() < deadline) {
      const synced = await this.#link.run<Synced>('sync', this.#name, [
        this.#epoch,
        this.#version,
        token,
      ]);
      if (synced[0] !== 'busy') return this.#adopt(synced);
      // The wait is random, so that replicas do not all ask at once.
      await sleep(1 + Math.random() * 3);
    }
    throw new Problem(
      'UNAVAILABLE',
      'Other replicas have kept this sandbox locked in Redis for too long.',
    );
  }

  /** Redis has sent either the changes since our version, or all rows with their positions. */
  #adopt([kind, epoch, version, rows, order]: Exclude<Synced, ['busy']>): void {
    if (kind === 'log') {
      this.#apply(rows.flatMap((changes) => JSON.parse(changes)));
    } else {
      const positions = new Map(toPairs(order));
      const position = ([field]: Change): number => Number(positions.get(field));
      this.tables.clearAll();
      this.#apply(toPairs(rows).sort((a, b) => position(a) - position(b)));
    }
    this.#epoch = epoch;
    this.#version = Number(version);
  }

  #apply(changes: Change[]): void {
    for (const [field, row] of changes) {
      const [name, key] = JSON.parse(field);
      if (row === '') this.tables.delete({ name }, key);
      else this.tables.set({ name }, key, parseJson(row));
    }
  }

  async #commit(token: string, drafts: RecordedDraft[]): Promise<void> {
    const changes = drafts.flatMap((draft) => draft.changes);
    const epoch = this.#epoch || token;
    try {
      const committed = await this.#link
        .run('commit', this.#name, [token, epoch, JSON.stringify(changes)])
        .catch((error) => {
          // It may be only the answer that was lost.
          throw new Problem(
            'UNAVAILABLE',
            `${errorMessage(error)} The change may or may not have been stored.`,
          );
        });
      if (committed !== 1) {
        throw new Problem(
          'UNAVAILABLE',
          'The lock in Redis ran out before the change was stored. Try again.',
        );
      }
    } catch (error) {
      for (const draft of drafts.toReversed()) draft.undo();
      this.#epoch = UNKNOWN;
      throw error;
    }
    if (changes.length === 0) return;
    this.#epoch = epoch;
    this.#version++;
  }
}
