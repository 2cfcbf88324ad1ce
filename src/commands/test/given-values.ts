// The values of `--param`.
import { InputError } from '../../base/input-error.ts';
import { didYouMean } from '../../base/nearest.ts';
import type { Contract } from '../../core/contract/load.ts';
import type { Operation } from '../../core/contract/model.ts';
import { getOutline, type Outline } from '../../core/schema/outline.ts';

function listFieldNames(outline: Outline, depth = 0): string[] {
  return [...outline.propertyNames].flatMap((name) => [
    name,
    ...(depth < 1 ? listFieldNames(outline.property(name), depth + 1) : []),
  ]);
}

function listInputNames({ details }: Operation): string[] {
  const { parameters, body, security } = details();
  return [
    ...parameters.map(({ name }) => name),
    ...(body?.content ?? []).flatMap(({ schema }) => listFieldNames(getOutline(schema))),
    ...security.flat().flatMap((scheme) => (scheme.type === 'apiKey' ? scheme.key : [])),
  ];
}

/** `createBook.title` or `POST /books.title` names the input of one operation. */
const listPrefixes = ({ operationId, name }: Operation): string[] => [
  `${operationId}.`,
  `${name}.`,
];

export class GivenValues {
  readonly #pairs: readonly [name: string, value: string][];
  readonly #operations: readonly Operation[];

  /** Throws an InputError if no operation takes a name, which is most likely a typo. */
  constructor(pairs: readonly [string, string][], { operations }: Contract) {
    this.#pairs = pairs;
    this.#operations = operations;
    if (pairs.length === 0) return;
    const names = new Set(
      operations.flatMap((operation) =>
        listInputNames(operation).flatMap((name) =>
          ['', ...listPrefixes(operation)].map((prefix) => prefix + name),
        ),
      ),
    );
    for (const [name] of pairs) {
      if (names.has(name)) continue;
      throw new InputError(
        `--param: no operation has a parameter or a field "${name}".${didYouMean(name, names)}`,
      );
    }
  }

  /** Returns the value for this input of this very operation. It is always sent. */
  findScoped(operation: Operation, name: string): string | undefined {
    const names = listPrefixes(operation).map((prefix) => prefix + name);
    return this.#pairs.findLast(([given]) => names.includes(given))?.[1];
  }

  /** Whether a value is given for a name that some path has as a parameter. */
  isForPaths(name: string): boolean {
    const isGiven = this.#pairs.some(([given]) => given === name);
    return isGiven && this.#operations.some(({ path }) => path.includes(`{${name}}`));
  }

  find(operation: Operation, name: string): string | undefined {
    return (
      this.findScoped(operation, name) ?? this.#pairs.findLast(([given]) => given === name)?.[1]
    );
  }
}
