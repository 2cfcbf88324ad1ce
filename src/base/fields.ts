import { errorMessage } from './error-message.ts';
import { isObject, type JsonObject } from './json.ts';
import { didYouMean } from './nearest.ts';

type Path = readonly (string | number)[];

/** A mapping that cannot be used, and the place in it that is to blame. */
export class MappingError extends Error {
  readonly path: Path;

  constructor(path: Path, message: string) {
    super(message);
    this.path = path;
  }
}

/** One object of a mapping. Each getter throws a MappingError that names the key and what it needs. */
export class Fields {
  readonly value: JsonObject;
  readonly path: Path;
  /** Things that work, but perhaps not as their author thinks. */
  readonly warnings: MappingError[];

  constructor(value: unknown, path: Path = [], warnings: MappingError[] = []) {
    if (!isObject(value))
      throw new MappingError(path, `${path.at(-1) ?? 'A mapping'} must be an object`);
    this.value = value;
    this.path = path;
    this.warnings = warnings;
  }

  has(key: string): boolean {
    return this.value[key] !== undefined && this.value[key] !== null;
  }

  fail(key: string, message: string): never {
    throw new MappingError([...this.path, key], message);
  }

  warn(key: string, message: string): void {
    this.warnings.push(new MappingError([...this.path, key], message));
  }

  allow(keys: readonly string[]): this {
    const unknown = Object.keys(this.value).find((key) => !keys.includes(key));
    return unknown === undefined
      ? this
      : this.fail(
          unknown,
          `"${unknown}" is not a known field here.${didYouMean(unknown, keys)}`.replace(/\.$/, ''),
        );
  }

  /** The first of some keys that exclude each other. WireMock drops the others without a word. */
  oneOf(keys: readonly string[]): string | undefined {
    const [first, ...others] = keys.filter((key) => this.has(key));
    for (const other of others)
      this.warn(other, `"${other}" is ignored, because "${first}" stands beside it`);
    return first;
  }

  text(key: string): string | undefined {
    const value = this.value[key] ?? undefined;
    return value === undefined || typeof value === 'string'
      ? value
      : this.fail(key, `"${key}" must be a string`);
  }

  texts(key: string): string[] {
    const values = [this.value[key] ?? []].flat();
    return values.every((value) => typeof value === 'string')
      ? values
      : this.fail(key, `"${key}" must be a string or a list of strings`);
  }

  number(key: string, min = -Infinity, max = Infinity): number | undefined {
    const number =
      typeof this.value[key] === 'object' || this.value[key] === '' ? NaN : Number(this.value[key]);
    const range =
      max < Infinity ? ` from ${min} to ${max}` : min > -Infinity ? ` of at least ${min}` : '';
    return !this.has(key)
      ? undefined
      : number >= min && number <= max
        ? number
        : this.fail(key, `"${key}" must be a number${range}`);
  }

  flag(key: string): boolean {
    return String(this.value[key]) === 'true';
  }

  object(key: string): Fields | undefined {
    return this.has(key)
      ? new Fields(this.value[key], [...this.path, key], this.warnings)
      : undefined;
  }

  list(key: string): Fields[] {
    const value = this.value[key] ?? [];
    return Array.isArray(value)
      ? value.map((item, i) => new Fields(item, [...this.path, key, i], this.warnings))
      : this.fail(key, `"${key}" must be a list`);
  }

  /** The objects in a map, by their names. */
  entries(key: string): [string, Fields][] {
    const map = this.object(key);
    return Object.entries(map?.value ?? {}).map(([name, item]) => [
      name,
      new Fields(item, [...this.path, key, name], this.warnings),
    ]);
  }

  /** Compiles what a key holds, and blames the key if that fails. */
  compile<Result>(key: string, compile: (text: string) => Result): Result {
    const text = this.text(key) ?? this.fail(key, `"${key}" is missing`);
    try {
      return compile(text);
    } catch (error) {
      return this.fail(key, errorMessage(error));
    }
  }
}
