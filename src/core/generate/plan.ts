import { getOrCreate, lazy, memoize } from '../../base/memo.ts';
import type { Side } from '../schema/schema.ts';
import { type Rules, type Schema, type SchemaOwner, withAllOf } from '../schema/schema.ts';
import { getAcceptor } from '../schema/validator.ts';
import type { Make, Run } from './run.ts';

/** What a value must satisfy, and what has been decided on the way. */
export interface Task {
  side: Side;
  owner: SchemaOwner;
  /** All of these must accept the value. */
  schemas: readonly Schema[];
  /** The branches of unions and conditions that were taken. */
  taken: readonly Schema[];
  /** The unions whose branch is chosen. */
  settled: readonly (readonly Schema[])[];
  /** Optional properties to leave out, because they would make the value match a second branch. */
  avoided: readonly string[];
  name: string;
  parent: string;
}

type Compile = (plan: Plan) => Make;

const plansOf = memoize((_: SchemaOwner) => new Map<string, Plan>());
const idsOf = (schemas: readonly Schema[]): string => schemas.map(({ id }) => id).join();

/** A generator for one task. It is compiled when a value is first needed, and then kept. */
export class Plan {
  readonly task: Task;
  /** The schemas and the taken branches, with all that they include. */
  readonly members: readonly Schema[];
  readonly #compile: Compile;
  readonly #tests = lazy(() =>
    this.task.schemas.map((schema) => getAcceptor(schema, this.task.side)),
  );
  #make: Make | undefined;

  private constructor(task: Task, compile: Compile) {
    this.task = task;
    this.members = withAllOf([...task.schemas, ...task.taken]);
    this.#compile = compile;
  }

  static of(task: Task, compile: Compile): Plan {
    const { side, schemas, taken, settled, avoided, name, parent } = task;
    const key = JSON.stringify([
      side,
      idsOf(schemas),
      idsOf(taken),
      settled.map(idsOf),
      avoided,
      name,
      parent,
    ]);
    return getOrCreate(plansOf(task.owner), key, () => new Plan(task, compile));
  }

  make(run: Run, seed: number, hint?: unknown): unknown {
    this.#make ??= this.#compile(this);
    return this.#make(run, seed, hint);
  }

  accepts(value: unknown): boolean {
    for (const test of this.#tests()) if (!test(value)) return false;
    return true;
  }

  /** Notes that the value is only the nearest that could be found. */
  settleFor(run: Run, value: unknown): unknown {
    const [schema] = this.task.schemas;
    if (schema) run.unsatisfied.push(schema);
    return value;
  }

  /** What each member says for a keyword. */
  all<Keyword extends keyof Rules>(keyword: Keyword): NonNullable<Rules[Keyword]>[] {
    return this.members
      .map(({ rules }) => rules[keyword])
      .filter((value) => value !== undefined && value !== null);
  }

  /** The plan for a property or an item. */
  child(schemas: readonly Schema[], name: string, parent: string): Plan {
    return Plan.of(
      {
        ...this.task,
        schemas: [...new Set(schemas)],
        taken: [],
        settled: [],
        avoided: [],
        name,
        parent,
      },
      this.#compile,
    );
  }

  /** The plan for the same value, with more decided. */
  narrow(more: Partial<Pick<Task, 'taken' | 'settled' | 'avoided'>>): Plan {
    const { taken, settled, avoided } = this.task;
    const decided = {
      taken: [...taken, ...(more.taken ?? [])],
      settled: [...settled, ...(more.settled ?? [])],
      avoided: [...new Set([...avoided, ...(more.avoided ?? [])])],
    };
    return Plan.of({ ...this.task, ...decided }, this.#compile);
  }
}
