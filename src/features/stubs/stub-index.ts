import { addField } from '../../core/http/url-encoding.ts';
import { parseStub, type Stub, type StubRow } from './stub.ts';

const NONE: readonly Stub[] = [];

/** The lowest priority number first, then the newest. */
const byRank = (a: Stub, b: Stub): number => a.priority - b.priority || b.row.order - a.row.order;

/** Stubs by their path, so that a request tries only those that could match it. */
export class StubIndex {
  readonly all: Stub[];
  readonly #byPath = new Map<string, Stub[]>();
  readonly #byPrefix = new Map<string, Stub[]>();

  constructor(rows: Iterable<StubRow>) {
    this.all = Array.from(rows, parseStub).sort(byRank);
    for (const stub of this.all)
      addField(
        stub.pattern.path === undefined ? this.#byPrefix : this.#byPath,
        stub.pattern.path ?? stub.pattern.prefix,
        stub,
      );
  }

  /** In the order in which they are to be tried. */
  candidatesFor(path: string): readonly Stub[] {
    let candidates = this.#byPath.get(path) ?? NONE;
    for (
      let end = 0, depth = 0;
      this.#byPrefix.size > 0 && (depth === 0 || end > 0) && depth < 64;
      end = path.indexOf('/', end) + 1, depth++
    ) {
      const more = this.#byPrefix.get(path.slice(0, end));
      if (more) candidates = candidates.length === 0 ? more : [...candidates, ...more].sort(byRank);
    }
    return candidates;
  }
}
