// Pairs the operations, webhooks and callbacks of two specs.
import { getOrCreate } from '../../base/memo.ts';
import type { Source } from '../../base/source.ts';
import type { Contract } from '../../core/contract/load.ts';
import type { Operation } from '../../core/contract/model.ts';
import { toPlainTemplate } from '../../core/contract/path-parameters.ts';
import { mapPair, type Pair } from './change.ts';
import { compareMessages } from './messages.ts';
import { type MessageContext, type Observation, observe } from './observation.ts';
import { PairGraph } from './schemas/graph.ts';

type GetKey = (operation: Operation) => string;

const withoutNames = (path: string): string => toPlainTemplate(path).replace(/\{[^{}]*\}/g, '{}');
const getBasePath = ({ basePaths }: Operation): string => basePaths[0] ?? '';

/** From the strictest to the loosest. A prefix may have moved between the path and the server. */
const OPERATION_KEYS: GetKey[] = [
  (operation) => getBasePath(operation) + operation.path,
  (operation) => withoutNames(getBasePath(operation) + operation.path),
  ({ path }) => withoutNames(path),
];
const OUTGOING_KEYS: GetKey[] = [
  ({ name, path }) => `${name} ${path}`,
  ({ name }) => name,
  ({ path }) => path,
];

/** The operations of one kind in each spec. */
interface Group {
  lists: Pair<readonly Operation[]>;
  isOutgoing: boolean;
  getName(operation: Operation): string;
  /** Where a removed one would be in the new spec. */
  source: Source;
}

function pairOperations({ lists, isOutgoing }: Group): Map<Operation, Operation> {
  const pairs = new Map<Operation, Operation>();
  for (const getKey of isOutgoing ? OUTGOING_KEYS : OPERATION_KEYS) {
    const taken = new Set(pairs.values());
    const free = new Map<string, Operation[]>();
    for (const operation of lists.new.filter((candidate) => !taken.has(candidate))) {
      getOrCreate(free, `${operation.method} ${getKey(operation)}`, () => []).push(operation);
    }
    for (const old of lists.old.filter((candidate) => !pairs.has(candidate))) {
      const match = free.get(`${old.method} ${getKey(old)}`)?.shift();
      if (match) pairs.set(old, match);
    }
  }
  return pairs;
}

/** Servers differ from one deployment to the next, so a changed base path is only a warning. */
function compareBasePaths(context: MessageContext): void {
  const { operations } = context;
  const fullPaths = mapPair(operations, ({ basePaths, path }) =>
    (basePaths.length > 0 ? basePaths : ['']).map((basePath) => withoutNames(basePath + path)),
  );
  if (fullPaths.old.some((path) => fullPaths.new.includes(path))) return;
  const texts = mapPair(operations, (operation) => getBasePath(operation) || '/');
  observe(context, {
    rule: 'server',
    level: 'warning',
    subject: 'base path',
    phrase: `changed from ${texts.old} to ${texts.new}`,
    detail: texts,
    owner: '',
  });
}

class ContractComparison {
  readonly observations: Observation[] = [];
  readonly #graph = new PairGraph();
  /** A callback may name a path item that has the callback itself. */
  readonly #enclosing = new Set<string>();

  compareGroup(group: Group): void {
    const pairs = pairOperations(group);
    for (const old of group.lists.old) {
      const now = pairs.get(old);
      if (now) this.#compareOperation({ old, new: now }, group);
      else this.#addOrRemove(group, old, false);
    }
    const kept = new Set(pairs.values());
    for (const operation of group.lists.new) {
      if (!kept.has(operation)) this.#addOrRemove(group, operation, true);
    }
  }

  #addOrRemove(group: Group, operation: Operation, isAdded: boolean): void {
    const name = group.getName(operation);
    const removal = operation.deprecated ? 'was removed, after it was deprecated' : 'was removed';
    this.observations.push({
      rule: 'operation',
      level: isAdded ? 'safe' : 'breaking',
      subject: name,
      phrase: isAdded ? 'was added' : removal,
      detail: isAdded ? 'added' : 'removed',
      owner: '',
      source: isAdded ? operation.source : group.source,
      removedFrom: isAdded ? undefined : operation.source,
      use: { operation: name },
      operation: isAdded ? undefined : operation,
      affects: () => true,
    });
  }

  #compareOperation(operations: Pair<Operation>, { isOutgoing, getName }: Group): void {
    const name = getName(operations.new);
    const { observations } = this;
    const shared = { operations, use: { operation: name }, graph: this.#graph, observations };
    const context: MessageContext = { ...shared, flow: 'request', includes: () => true };
    if (!isOutgoing) compareBasePaths(context);
    if (operations.new.deprecated && !operations.old.deprecated) {
      observe(context, {
        rule: 'deprecated',
        level: 'safe',
        subject: name,
        phrase: 'is now deprecated',
      });
    }
    compareMessages(shared, isOutgoing);

    const { source } = operations.new;
    const place = `${source.file.name}#${source.pointer}`;
    if (this.#enclosing.has(place)) return;
    this.#enclosing.add(place);
    this.compareGroup({
      lists: mapPair(operations, (operation) => operation.details().callbacks ?? []),
      isOutgoing: true,
      getName: (callback) => `${name} callback ${callback.method} ${callback.name}`,
      source,
    });
    this.#enclosing.delete(place);
  }
}

/** Finds every change, once for each place in an operation where it shows. */
export function observeChanges(contracts: Pair<Contract>): Observation[] {
  const comparison = new ContractComparison();
  const file = contracts.new.roots[0] as Source['file'];
  comparison.compareGroup({
    lists: mapPair(contracts, ({ operations }) => operations),
    isOutgoing: false,
    getName: ({ name }) => name,
    source: { file, pointer: '/paths' },
  });
  comparison.compareGroup({
    lists: mapPair(contracts, ({ apis }) => apis.flatMap((api) => api.webhooks?.() ?? [])),
    isOutgoing: true,
    getName: ({ method, name }) => `webhook ${method} ${name}`,
    source: { file, pointer: '/webhooks' },
  });
  return comparison.observations;
}
