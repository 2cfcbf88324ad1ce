import type { JsonObject } from '../../../base/json.ts';
import type { Operation } from '../../../core/contract/model.ts';
import type { Person } from '../../../core/exchange/caller.ts';
import type { State } from '../../../core/store/store.ts';
import type { Database } from '../database.ts';
import { getAt, listFields } from '../fields.ts';
import type { Resource } from '../resource.ts';
import { Viewer } from '../viewer.ts';
import { World } from '../world.ts';
import { ensureOwnRecord, readOwnRecord } from './own-record.ts';
import { ensurePersonRow, findByLogin, findPersonRow } from './person-rows.ts';

/** The part of the stateful mock through which login reads and adds the rows of users. */
export class UserRows {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  /** Returns the fields of the user whose username or e-mail address this is. */
  findByLogin(sandbox: string, login: string): Promise<JsonObject | undefined> {
    return this.#database.read(sandbox, (state) => {
      const users = this.#findUsers();
      const row = users && findByLogin(this.#createWorld(state), users, [login])?.row;
      if (!users || !row) return undefined;
      const fields = listFields(users).map(({ name, path }) => [name, getAt(row, path)]);
      return { ...row, ...Object.fromEntries(fields) };
    });
  }

  /** Returns the id of a person's row, and adds the row if there is none. */
  async ensureRow(sandbox: string, person: Person): Promise<string | undefined> {
    const users = this.#findUsers();
    if (!users) return undefined;
    const entry =
      (await this.#database.read(sandbox, (state) =>
        findPersonRow(this.#createWorld(state), users, person),
      )) ??
      (await this.#database.write(sandbox, (draft) =>
        ensurePersonRow(this.#createWorld(draft), draft, users, person),
      ));
    return String(entry.row[users.idKey ?? '']);
  }

  /**
   * Returns all that is stored of a person. `readsSelf` is the operation that shows their own
   * record.
   */
  describe(
    sandbox: string,
    person: Person,
    readsSelf: Operation | undefined,
    origin: string,
  ): Promise<JsonObject> {
    return this.#database.write(sandbox, (draft) => {
      const world = this.#createWorld(draft);
      const viewer = new Viewer(world, {
        origin,
        basePath: readsSelf?.basePaths[0] ?? '',
        pathValues: new Map(),
      });
      const show = (resource: Resource, row: JsonObject): JsonObject =>
        resource.views[0] ? viewer.show(resource, row, resource.views[0]) : row;
      const users = this.#findUsers();
      const asUser = users && show(users, ensurePersonRow(world, draft, users, person).row);
      const singleton = readsSelf && world.model.bindings.get(readsSelf)?.resource;
      if (!singleton?.isSingleton || singleton.idKey !== undefined) return asUser ?? {};
      ensureOwnRecord(world, draft, singleton, person);
      return { ...asUser, ...show(singleton, readOwnRecord(world, singleton, person).row) };
    });
  }

  #findUsers(): Resource | undefined {
    const users = this.#database.model.resources[0]?.entities.findUsers();
    return users?.pathWord ? undefined : users;
  }

  #createWorld(state: State): World {
    return new World(this.#database.model, state);
  }
}
