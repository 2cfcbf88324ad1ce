import { Fields, MappingError } from '../../base/fields.ts';
import { InputError } from '../../base/input-error.ts';
import type { JsonObject } from '../../base/json.ts';

export interface AuthOptions {
  auth: boolean;
  authUsers?: JsonObject[];
  authClients?: JsonObject[];
  authAudience?: string;
  accessTokenLifetime: number;
  refreshTokenLifetime: number;
  allowTarget: string[];
}

export interface UserSettings {
  username?: string;
  email?: string;
  name?: string;
  password?: string;
  apiKey?: string;
  /** Undefined means all. */
  scopes?: string[];
  claims?: JsonObject;
}

export interface Client {
  id: string;
  secret?: string;
  redirectUris?: string[];
  scopes?: string[];
}

export const DEFAULT_PASSWORD = 'password';

/** Scopes may be a list, or one text with spaces as OAuth writes them. */
export function readScopes(fields: Fields): string[] | undefined {
  if (!fields.has('scopes')) return undefined;
  const scopes =
    typeof fields.value.scopes === 'string' ? [fields.value.scopes] : fields.texts('scopes');
  return scopes.flatMap((text) => text.split(' ')).filter(Boolean);
}

/** YAML reads a password such as 1234 as a number. */
const readText = (fields: Fields, key: string): string | undefined =>
  typeof fields.value[key] === 'number' ? String(fields.value[key]) : fields.text(key);

/** Throws a MappingError that says what is wrong. */
export function parseUser(value: unknown): UserSettings {
  const fields = new Fields(value).allow([
    'username',
    'email',
    'name',
    'password',
    'apiKey',
    'scopes',
    'claims',
  ]);
  const username = readText(fields, 'username');
  const email = fields.text('email');
  if (!username && !email) throw new MappingError([], 'A user needs a "username" or an "email".');
  return {
    username,
    email,
    name: fields.text('name'),
    password: readText(fields, 'password'),
    apiKey: readText(fields, 'apiKey'),
    scopes: readScopes(fields),
    claims: fields.object('claims')?.value,
  };
}

function parseClient(value: unknown): Client {
  const fields = new Fields(value).allow(['id', 'secret', 'redirectUris', 'scopes']);
  const id = readText(fields, 'id');
  if (!id) throw new MappingError([], 'A client needs an "id".');
  const redirectUris = fields.has('redirectUris') ? fields.texts('redirectUris') : undefined;
  const invalid = redirectUris?.find((uri) => !URL.canParse(uri));
  if (invalid !== undefined)
    throw new MappingError([], `"${invalid}" in "redirectUris" is not a whole URL.`);
  return { id, secret: readText(fields, 'secret'), redirectUris, scopes: readScopes(fields) };
}

/** `getKeys` gives what no two items may share. */
function parseEach<Item>(
  option: string,
  values: JsonObject[],
  parse: (value: unknown) => Item,
  getKeys: (item: Item) => (string | undefined)[],
): Item[] {
  const seen = new Set<string>();
  return values.map((value, i) => {
    try {
      const item = parse(value);
      for (const key of new Set(getKeys(item).filter((text) => text !== undefined))) {
        if (seen.has(key)) throw new MappingError([], `"${key}" is given twice.`);
        seen.add(key);
      }
      return item;
    } catch (error) {
      if (!(error instanceof MappingError)) throw error;
      throw new InputError(`Item ${i + 1} of ${option}: ${error.message}`);
    }
  });
}

export const parseUsers = (values: JsonObject[]): UserSettings[] =>
  parseEach('authUsers', values, parseUser, ({ username, email }) => [
    username?.toLowerCase(),
    email?.toLowerCase(),
  ]);

export const parseClients = (values: JsonObject[]): Client[] =>
  parseEach('authClients', values, parseClient, ({ id }) => [id]);

const isForReading = (scope: string): boolean =>
  /read|view|list|get/i.test(scope) && !/write|admin|manage|delete|edit|create|update/i.test(scope);

/** Two of them can do everything, so that ownership can be tried, and one gets 403s. */
export const createReadyUsers = (allScopes: string[]): UserSettings[] => [
  { username: 'alice', email: 'alice@example.com', name: 'Alice Archer' },
  { username: 'bob', email: 'bob@example.com', name: 'Bob Baker' },
  {
    username: 'carol',
    email: 'carol@example.com',
    name: 'Carol Carter',
    scopes: allScopes.length > 0 ? allScopes.filter(isForReading) : undefined,
  },
];
