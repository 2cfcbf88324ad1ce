import { fileURLToPath } from 'node:url';
import { type Contract, loadContract } from '../contract/load.ts';
import { messageOf } from '../http/problem.ts';
import type { Database } from '../resources/database.ts';
import type { Rewrite } from '../resources/json-server/rewrite.ts';
import type { Warn } from '../schema/source.ts';
import { plural } from '../schema/wording.ts';
import type { Store } from '../store/store.ts';
import type { Log } from './log.ts';
import { keepsRows, type Options } from './options.ts';
import { Watcher } from './watch.ts';

/** Above this many, operations are left to their first use after a reload, as they are at the start. */
const MOST_READ_AT_RELOAD = 500;

/** The specs, the data file and the routes file: read at the start, and with `--watch` again after each edit. */
export class Inputs {
  contract!: Contract;
  database: Database | undefined;
  rewrite: Rewrite | undefined;
  /** Binds what else depends on the contract to a new one. If it throws, the old one stays. */
  beforeReload: ((contract: Contract) => Promise<void>) | undefined;
  readonly watcher: Watcher | undefined;
  readonly #specs: readonly (string | object)[];
  readonly #options: Options;
  readonly #log: Log;
  readonly #warn: Warn = (source, message) => this.#log.warn(message, source);

  constructor(specs: readonly (string | object)[], options: Options, log: Log) {
    this.#specs = specs;
    this.#options = options;
    this.#log = log;
    const keepOld = (error: unknown): void => log.error(`${messageOf(error)} The last good version is still served.`);
    this.watcher = options.watch ? new Watcher(keepOld) : undefined;
  }

  async load(store: Store): Promise<void> {
    const { routes, data } = this.#options;
    if (routes !== undefined) this.watcher?.add(routes, () => this.#readRoutes(routes).then(() => this.#tell(routes)));
    if (data !== undefined) {
      this.watcher?.add(data, async () => {
        if (await this.database?.reload(this.contract)) this.#tell(data);
      });
    }
    this.contract = await this.#readSpecs();
    if (routes !== undefined) await this.#readRoutes(routes);
    if (!keepsRows(this.#options)) return;
    const { Database } = await import('../resources/database.ts');
    this.database = new Database(this.contract, store, this.#options, this.#warn);
  }

  #readSpecs(): Promise<Contract> {
    return loadContract(this.#specs, {
      headers: this.#options.specHeader.flat(),
      warn: this.#warn,
      onLocation: (url) => url.protocol === 'file:' && this.watcher?.add(fileURLToPath(url), this.#reloadSpecs),
    });
  }

  readonly #reloadSpecs = async (): Promise<void> => {
    const contract = await this.#readSpecs();
    const { operations, unreadable } = contract;
    const broken = unreadable.find((reason) => !this.contract.unreadable.includes(reason));
    if (broken) throw new Error(broken);
    await this.beforeReload?.(contract);
    await this.database?.reload(contract);
    this.contract = contract;
    // Whoever has just saved a slip wants to hear of it now, and not with some later request.
    for (const { name, source, details } of operations.length > MOST_READ_AT_RELOAD ? [] : operations)
      if (details().responses.length === 0) this.#warn(source, `${name} has no "responses".`);
    this.#tell(`the spec: ${plural(operations.length, 'operation')}`);
  };

  async #readRoutes(path: string): Promise<void> {
    this.rewrite = (await import('../resources/json-server/rewrite.ts')).readRewrites(path);
  }

  #tell(what: string): void {
    this.#log.info(`Reloaded ${what}.`);
  }
}
