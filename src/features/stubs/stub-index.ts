import { addField } from '../../core/http/url-encoding.ts';
import { compileStub, type Stub } from './stub.ts';
import type { StubRow } from './tables.ts';

const NO_STUBS: readonly Stub[] = [];
/** This bounds the work for a path with very many slashes. */
const MAX_PREFIX_DEPTH = 64;

/** Puts the lowest priority number first, then the most specific stub, and then the newest. */
const byRank = (a: Stub, b: Stub): number =>
  a.priority - b.priority ||
  (b.specificity ?? 0) - (a.specificity ?? 0) ||
  b.row.order - a.row.order;

/** Groups stubs by path, so that a request tries only those that could match it. */
export class StubIndex {
  readonly all: Stub[];
  readonly #byPath = new Map<string, Stub[]>();
  readonly #byPrefix = new Map<string, Stub[]>();

  constructor(rows: Iterable<StubRow>) {
    this.all = Array.from(rows, compileStub).sort(byRank);
    for (const stub of this.all) {
      const { path, prefix } = stub.pattern;
      if (path === undefined) addField(this.#byPrefix, prefix, stub);
      else addField(this.#byPath, path, stub);
    }
  }

  /** Returns the stubs in the order in which to try them. */
  findCandidates(path: string): readonly Stub[] {
    let candidates = this.#byPath.get(path) ?? NO_STUBS;
    if (this.#byPrefix.size === 0) return candidates;
    // The prefixes of `/a/b` are the empty one, `/` and `/a/`.
    let end = 0;
    for (let depth = 0; depth < MAX_PREFIX_DEPTH; depth++) {
      const more = this.#byPrefix.get(path.slice(0, end));
      if (more) candidates = candidates.length === 0 ? more : [...candidates, ...more].sort(byRank);
      const slash = path.indexOf('/', end);
      if (slash < 0) break;
      end = slash + 1;
    }
    return candidates;
  }
}
