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

/** No epoch in Redis is this one. */
const UNKNOWN = '?';
const LOCK_PATIENCE_MS = 10_000;

/**
 * This replica's copy of one sandbox's tables. Work waits in line, and all that has gathered shares one turn:
 * catch up with Redis, under its lock if anything writes, run, and commit.
 */
export class Copy {
  readonly tables = new Tables();
  readonly #link: Link<unknown>;
  readonly #name: string;
  readonly #line: Job[] = [];
  #isBusy = false;
  /** New whenever the sandbox starts from nothing, so that a version from before cannot pass for one from after. */
  #epoch = UNKNOWN;
  #version = 0;

  constructor(link: Link<unknown>, name: string) {
    this.#link = link;
    this.#name = name;
  }

  /** Gives the result of `work` once Redis has its changes, and whether other replicas must hear of them at once. */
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
      this.#line.push({ isWrite, run, fail });
      if (!this.#isBusy) void this.#drain();
    });
  }

  async refresh(isInDoubt = false): Promise<void> {
    if (isInDoubt) this.#epoch = UNKNOWN;
    await this.run(false, () => {});
  }

  async #drain(): Promise<void> {
    this.#isBusy = true;
    while (this.#line.length > 0) {
      const jobs = this.#line.splice(0);
      await this.#takeTurn(jobs).catch((error) => {
        for (const { fail } of jobs) fail(error);
      });
    }
    this.#isBusy = false;
  }

  async #takeTurn(jobs: Job[]): Promise<void> {
    const token = jobs.some(({ isWrite }) => isWrite) ? crypto.randomUUID() : '';
    await this.#catchUp(token);
    const drafts = jobs.map(() => new RecordedDraft(this.tables));
    const settlers = jobs.map((job, i) => job.run(drafts[i] as RecordedDraft));
    if (token) await this.#commit(token, drafts);
    for (const settle of settlers) settle();
  }

  async #catchUp(token: string): Promise<void> {
    for (
      const deadline = Date.now() + LOCK_PATIENCE_MS;
      Date.now() < deadline;
      await sleep(1 + Math.random() * 3)
    ) {
      const synced = await this.#link.run<Synced>('sync', this.#name, [
        this.#epoch,
        this.#version,
        token,
      ]);
      if (synced[0] === 'busy') continue;
      const [kind, epoch, version, rows, order] = synced;
      if (kind === 'log') this.#apply(rows.flatMap((changes) => JSON.parse(changes)));
      else {
        const places = new Map(toPairs(order));
        this.tables.clearAll();
        this.#apply(
          toPairs(rows).sort(([a], [b]) => Number(places.get(a)) - Number(places.get(b))),
        );
      }
      [this.#epoch, this.#version] = [epoch, Number(version)];
      return;
    }
    throw new Problem(
      'UNAVAILABLE',
      'Other replicas have kept this sandbox locked in Redis for too long.',
    );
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
      if (committed !== 1)
        throw new Problem(
          'UNAVAILABLE',
          'The lock in Redis ran out before the change was stored. Try again.',
        );
    } catch (error) {
      for (const draft of drafts.toReversed()) draft.undo();
      this.#epoch = UNKNOWN;
      throw error;
    }
    if (changes.length > 0) [this.#epoch, this.#version] = [epoch, this.#version + 1];
  }
}
