import { memoize } from '../../base/memo.ts';
import type { Contract } from '../contract/load.ts';
import type { Operation } from '../contract/model.ts';
import { getPathTemplate, type Route } from '../contract/router.ts';
import type { HttpRequest } from '../http/message.ts';
import { percentDecode } from '../http/url-encoding.ts';
import { compilePattern } from '../schema/pattern.ts';
import type { Pattern } from '../schema/schema.ts';

export interface IgnoreOptions {
  ignorePath?: readonly string[];
  ignoreRule?: readonly string[];
}

/** `*` stands for any text within a segment, and `**` for any number of segments. */
function toRegexSource(glob: string): string {
  const source = glob.replace(/(?<=.)\/$/, '').replace(/\/\*\*(?=\/|$)|\*\*|[^\w/]/g, (token) => {
    if (token === '/**') return '(?:/.*)?';
    if (token === '**') return '.*';
    if (token === '*') return '[^/]*';
    return token.replace(/[.+?^${}()|[\]\\]/, '\\$&');
  });
  return `^${source}/?$`;
}

const listBasePaths = memoize(({ operations }: Contract) => [
  ...new Set(operations.flatMap(({ basePaths }) => basePaths)),
]);

/** What `--ignore-path` and `--ignore-rule` leave out. */
export class IgnoreList {
  readonly isEmpty: boolean;
  readonly #patterns: Pattern[];
  readonly #rules: ReadonlySet<string>;

  constructor({ ignorePath = [], ignoreRule = [] }: IgnoreOptions) {
    // Paths come from clients, so they are matched by the engine that cannot be made to hang.
    this.#patterns = ignorePath.flatMap((glob) => compilePattern(toRegexSource(glob)) ?? []);
    this.#rules = new Set(ignoreRule);
    this.isEmpty = ignorePath.length + ignoreRule.length === 0;
  }

  hasRule(rule: string): boolean {
    return this.#rules.has(rule);
  }

  hasPath(path: string): boolean {
    return this.#patterns.some(({ regex }) => regex.test(path));
  }

  /** A glob may be written with or without the base path. */
  hasOperation(operation: Operation): boolean {
    if (this.#patterns.length === 0) return false;
    const template = getPathTemplate(operation);
    return ['', ...operation.basePaths].some((basePath) => this.hasPath(basePath + template));
  }

  hasRequest({ path }: HttpRequest, route: Route | undefined, contract: Contract): boolean {
    if (this.#patterns.length === 0) return false;
    if (route && this.hasOperation(route.operation)) return true;
    const prefixes = route ? [route.basePath] : listBasePaths(contract);
    return ['', ...prefixes]
      .filter((prefix) => path.startsWith(`${prefix}/`))
      .some((prefix) => this.hasPath(percentDecode(path.slice(prefix.length))));
  }
}
