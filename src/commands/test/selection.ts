// Which operations `--include`, `--exclude` and `--ignore-path` choose.
import type { Options } from '../../app/options/options.ts';
import { InputError } from '../../base/input-error.ts';
import { didYouMean } from '../../base/nearest.ts';
import type { Operation } from '../../core/contract/model.ts';
import { IgnoreList } from '../../core/pipeline/ignore-list.ts';
import { isSafe } from './path-templates.ts';

export interface Selection {
  /** The operations that the run is about. Only these count towards its coverage. */
  chosen: Operation[];
  /** Those that may be called, be it only to find an id or to clean up. */
  callable: Operation[];
  /** The writes that were named, and so are sent even where the run has no item of its own. */
  forced: ReadonlySet<Operation>;
}

const listNames = ({ name, operationId, tags = [] }: Operation): string[] => [
  name,
  ...(operationId ? [operationId] : []),
  ...tags.map((tag) => `tag:${tag}`),
];

function findNamed(flag: string, given: string, operations: readonly Operation[]): Operation[] {
  const wanted = given.trim().replace(/^(\w+)\s+(?=\/)/, (_, method) => `${method.toUpperCase()} `);
  const found = operations.filter((operation) => listNames(operation).includes(wanted));
  if (found.length > 0) return found;
  const help =
    didYouMean(wanted, operations.flatMap(listNames)) ||
    ' Give an operationId, a name such as "DELETE /books/{id}", or tag:NAME.';
  throw new InputError(`${flag}: the spec has no operation "${given}".${help}`);
}

/** Throws an InputError if a name matches nothing, or names a write without `--allow-writes`. */
export function selectOperations(operations: readonly Operation[], options: Options): Selection {
  const find = (flag: string, names: string[]): Operation[] =>
    names.flatMap((name) => findNamed(flag, name, operations));
  const included = new Set(find('--include', options.include));
  const excluded = new Set(find('--exclude', options.exclude));
  const byName = options.include.filter((name) => !name.trim().startsWith('tag:'));
  const forced = find('--include', byName).filter((operation) => !isSafe(operation));
  if (forced[0] && !options.allowWrites)
    throw new InputError(`--include names ${forced[0].name}, which also needs --allow-writes.`);

  const ignored = new IgnoreList(options);
  const allowed = operations.filter(
    (operation) => !excluded.has(operation) && !ignored.hasOperation(operation),
  );
  return {
    chosen: allowed.filter((operation) => included.size === 0 || included.has(operation)),
    callable: allowed.filter((operation) => options.allowWrites || isSafe(operation)),
    forced: new Set(forced),
  };
}
