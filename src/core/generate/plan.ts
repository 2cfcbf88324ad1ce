import { getOrCreate, lazy, memoize } from '../../base/memo.ts';
import {
  type Rules,
  type Schema,
  type SchemaOwner,
  type Side,
  withAllOf,
} from '../schema/schema.ts';
import { getAcceptor } from '../schema/validator.ts';
import type { MakeValue, Run } from './run.ts';

/** The choices that unions and conditions have made about a value so far. */
interface Choices {
  /** The chosen branches of unions and conditions. */
  branches: readonly Schema[];
  /** The unions whose branch has been chosen. */
  resolvedUnions: readonly (readonly Schema[])[];
  /** Optional properties to leave out, because they would make the value match another branch. */
  omittedNames: readonly string[];
}

/** Describes one value to generate. */
export interface Task extends Choices {
  side: Side;
  owner: SchemaOwner;
  /** The value must be valid against all of these. */
  schemas: readonly Schema[];
  /** What the value is called, such as `email`, or `book` for an item of `books`. */
  name: string;
  /** The name of the enclosing object. */
  parent: string;
  /** Whether `name` is the key of a declared property. */
  isProperty?: boolean;
}

export const NO_CHOICES: Choices = { branches: [], resolvedUnions: [], omittedNames: [] };

type Compile = (plan: Plan) => MakeValue;

const getPlanCache = memoize((_: SchemaOwner) => new Map<string, Plan>());
const joinIds = (schemas: readonly Schema[]): string => schemas.map(({ id }) => id).join();

/** Generates the values for one task. It is compiled on first use, so `$ref`s stay lazy. */
export class Plan {
  readonly task: Task;
  /** The task's schemas and chosen branches, with all that they include through `allOf`. */
  readonly members: readonly Schema[];
  /** This is passed in because the compilers import this module. */
  readonly #compile: Compile;
  readonly #validators = lazy(() =>
    this.task.schemas.map((schema) => getAcceptor(schema, this.task.side)),
  );
  #make: MakeValue | undefined;

  private constructor(task: Task, compile: Compile) {
    this.task = task;
    this.members = withAllOf([...task.schemas, ...task.branches]);
    this.#compile = compile;
  }

  /** Equal tasks share one plan, so a recursive schema needs only a finite number of plans. */
  static get(task: Task, compile: Compile): Plan {
    const key = JSON.stringify([
      task.side,
      joinIds(task.schemas),
      joinIds(task.branches),
      task.resolvedUnions.map(joinIds),
      task.omittedNames,
      task.name,
      task.parent,
      task.isProperty === true,
    ]);
    return getOrCreate(getPlanCache(task.owner), key, () => new Plan(task, compile));
  }

  make(run: Run, seed: number, hint?: unknown): unknown {
    this.#make ??= this.#compile(this);
    return this.#make(run, seed, hint);
  }

  accepts(value: unknown): boolean {
    for (const isValid of this.#validators()) {
      if (!isValid(value)) return false;
    }
    return true;
  }

  /** Records that no valid value was found, and returns `nearest` to use in its place. */
  fail(run: Run, nearest: unknown): unknown {
    const [schema] = this.task.schemas;
    if (schema) run.failures.push(schema);
    return nearest;
  }

  /** Returns the value of a keyword in each member that has it. */
  all<Keyword extends keyof Rules>(keyword: Keyword): NonNullable<Rules[Keyword]>[] {
    return this.members
      .map(({ rules }) => rules[keyword])
      .filter((value) => value !== undefined && value !== null);
  }

  /** The members' formats, where `contentEncoding: base64` counts as `byte`. */
  get formats(): string[] {
    const formats = this.all('format');
    return this.all('isBase64').length > 0 ? [...formats, 'byte'] : formats;
  }

  /** Returns the plan for a value inside this one. */
  child(schemas: readonly Schema[], name: string, parent: string, isProperty = false): Plan {
    const task = {
      ...this.task,
      ...NO_CHOICES,
      schemas: [...new Set(schemas)],
      name,
      parent,
      isProperty,
    };
    return Plan.get(task, this.#compile);
  }

  /** Returns the plan for the same value after further choices. */
  narrow({ branches = [], resolvedUnions = [], omittedNames = [] }: Partial<Choices>): Plan {
    const task = {
      ...this.task,
      branches: [...this.task.branches, ...branches],
      resolvedUnions: [...this.task.resolvedUnions, ...resolvedUnions],
      omittedNames: [...new Set([...this.task.omittedNames, ...omittedNames])],
    };
    return Plan.get(task, this.#compile);
  }
}
