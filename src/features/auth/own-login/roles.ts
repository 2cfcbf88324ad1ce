// Which operations of a contract register, log in, refresh, log out and show the current user.
import { getOwn, isObject } from '../../../base/json.ts';
import { getOrCreate, memoize } from '../../../base/memo.ts';
import { normalizeName } from '../../../base/names.ts';
import { didYouMean } from '../../../base/nearest.ts';
import { formatList } from '../../../base/wording.ts';
import type { Contract } from '../../../core/contract/load.ts';
import type { Operation } from '../../../core/contract/model.ts';
import { listOutcomes } from '../../../core/replies/choose.ts';
import { getOutline } from '../../../core/schema/outline.ts';
import {
  DETAILS_NOUN,
  getMainWord,
  LOGIN_VERB,
  LOGOUT_VERB,
  listWords,
  mayConcernLogin,
  OWN_NOUN,
  REFRESH_VERB,
  REGISTER_VERB,
  REVOKE_VERB,
  SELF_NOUN,
  SESSION_NOUN,
  USERS_NOUN,
} from '../login-words.ts';
import { findPersonPath } from './person-body.ts';
import { listNames, takesField } from './request-fields.ts';

/** `token` is an OAuth 2 token endpoint that the spec documents as an operation. */
const ROLES = ['register', 'login', 'refresh', 'logout', 'me', 'token'] as const;
const FIELD_KEYS = ['username', 'password', 'token'] as const;

export type Role = (typeof ROLES)[number];

/** An operation's role, and the names that `x-apimock-auth` gives to its fields. */
export type LoginOperation = { role: Role } & Partial<Record<(typeof FIELD_KEYS)[number], string>>;

function parseHint(
  { authHint, source }: Operation,
  { warn }: Contract,
): LoginOperation | undefined {
  const hint = isObject(authHint) ? authHint : { role: authHint };
  const role = ROLES.find((known) => known === hint.role);
  if (!role) {
    warn(
      source,
      `x-apimock-auth needs false or a role, so it is ignored. The roles are ${formatList(ROLES, 'and')}.`,
    );
    return undefined;
  }
  const parsed: LoginOperation = { role };
  for (const key of Object.keys(hint).filter((name) => name !== 'role')) {
    const field = FIELD_KEYS.find((known) => known === key);
    const value = getOwn(hint, key);
    if (!field) warn(source, `x-apimock-auth has no field "${key}".${didYouMean(key, FIELD_KEYS)}`);
    else if (typeof value === 'string') parsed[field] = value;
    else warn(source, `"${key}" in x-apimock-auth needs the name of a field, so it is ignored.`);
  }
  return parsed;
}

const takesBasicAuth = (operation: Operation): boolean =>
  operation
    .details()
    .security.flat()
    .some((scheme) => scheme.type === 'http' && scheme.scheme === 'basic');

const endsWithParameter = ({ path }: Operation): boolean => /\}\/?$/.test(path);

function givesToken(operation: Operation): boolean {
  const [media] = listOutcomes(operation)[0]?.response.content ?? [];
  const names = listNames(getOutline(media?.schema));
  return names.some((name) =>
    /^(access|auth|id|jwt)?token$|^(jwt|access)$/.test(normalizeName(name)),
  );
}

function isLogin(operation: Operation, word: string): boolean {
  const saysLogin =
    LOGIN_VERB.test(word) ||
    /^(user)?(login|signin)(user)?$/.test(normalizeName(operation.operationId ?? ''));
  if (!saysLogin && !SESSION_NOUN.test(word)) return false;
  const { security, body } = operation.details();
  // With a token in hand, a client that sends a password makes something, such as an API token.
  const isAboutItem = operation.path.includes('{') && (!saysLogin || endsWithParameter(operation));
  if (takesField(operation, 'password')) return !isAboutItem || security.length === 0;
  if (operation.method === 'GET') return saysLogin && takesBasicAuth(operation);
  const takesName = (['email', 'username'] as const).some((kind) => takesField(operation, kind));
  const takesKey = takesField(operation, 'apiKey') || (takesBasicAuth(operation) && !body);
  // A "sign-in" with no password and no token may be an entry in a visitors' book.
  return !isAboutItem && (takesKey || (saysLogin && takesName && givesToken(operation)));
}

function isRefresh(operation: Operation, word: string): boolean {
  if (!REFRESH_VERB.test(word) || operation.path.includes('{')) return false;
  const words = listWords(operation);
  const isBare = !operation.details().body && USERS_NOUN.test(words.at(-2) ?? '');
  return (
    words.some((other) => SESSION_NOUN.test(other) || /token|jwt/.test(other)) ||
    takesField(operation, 'refreshToken') ||
    givesToken(operation) ||
    isBare
  );
}

function showsSelf(operation: Operation, word: string): boolean {
  if (operation.path.includes('{')) return false;
  const [media] = listOutcomes(operation)[0]?.response.content ?? [];
  const outline = getOutline(media?.schema);
  if (outline.types.has('array')) return false;
  const previous = listWords(operation).at(-2) ?? '';
  // `/orders/current` and `/devices/self` are about something else than a user.
  const isElsewhere =
    /s$/.test(previous) &&
    !USERS_NOUN.test(previous) &&
    !/^(profiles|sessions|people)$/.test(previous);
  if (SELF_NOUN.test(word)) return !isElsewhere;
  const needsInput = operation
    .details()
    .parameters.some(({ required, in: place }) => required && place === 'query');
  const showsPerson = findPersonPath(outline, media?.examples[0]?.value) !== undefined;
  const isOwn = DETAILS_NOUN.test(word)
    ? /^(manage|auth|me|my)$|^(user|account)s?$/.test(previous)
    : OWN_NOUN.test(word);
  return isOwn && !isElsewhere && !needsInput && showsPerson;
}

function inferRole(operation: Operation, contract: Contract): Role | undefined {
  const { method, path } = operation;
  const word = getMainWord(operation);
  const isOwnSession =
    SESSION_NOUN.test(word) && !path.includes('{') && !/(tokens|sessions)$/.test(word);
  const revokesSession =
    REVOKE_VERB.test(word) &&
    !path.includes('{') &&
    /^(auth|jwt|token|session)$/.test(listWords(operation).at(-2) ?? '');
  if (LOGOUT_VERB.test(word) || revokesSession || (method === 'DELETE' && isOwnSession))
    return 'logout';
  if (method === 'POST' && SESSION_NOUN.test(word)) {
    const isOAuth = takesField(operation, 'grantType') || takesField(operation, 'clientSecret');
    if (isOAuth && !path.includes('{') && word !== 'authorization') return 'token';
  }
  if (isRefresh(operation, word)) return 'refresh';
  const addsUser =
    REGISTER_VERB.test(word) || (USERS_NOUN.test(word) && !/\}(\/password)?\/?$/i.test(path));
  if (method === 'POST' && addsUser && takesField(operation, 'password')) return 'register';
  if (/^(POST|PUT|GET)$/.test(method) && isLogin(operation, word)) return 'login';
  const onlyAsks = method === 'POST' && DETAILS_NOUN.test(word) && !operation.details().body;
  if (method === 'GET' || onlyAsks) return showsSelf(operation, word) ? 'me' : undefined;
  const reader = contract.operations.find((other) => other.path === path && other.method === 'GET');
  return reader && findLoginOperation(reader, contract)?.role === 'me' ? 'me' : undefined;
}

const getKnown = memoize((_: Contract) => new Map<Operation, { found?: LoginOperation }>());

/** Returns undefined if an operation has no part in the login. */
export function findLoginOperation(
  operation: Operation,
  contract: Contract,
): LoginOperation | undefined {
  if (!mayConcernLogin(operation)) return undefined;
  return getOrCreate(getKnown(contract), operation, () => {
    const declared = operation.authHint === undefined ? undefined : parseHint(operation, contract);
    const role = declared ? undefined : inferRole(operation, contract);
    return { found: declared ?? (role && { role }) };
  }).found;
}

export const listLoginOperations = memoize((contract: Contract): [Operation, Role][] =>
  contract.operations.flatMap((operation): [Operation, Role][] => {
    const role = findLoginOperation(operation, contract)?.role;
    return role ? [[operation, role]] : [];
  }),
);

/**
 * Whether a client calls this operation before it has a token. A stale one must not block it
 * either.
 */
export function isOpenToAnyone(operation: Operation, role: Role | undefined): boolean {
  if (role === 'register') return REGISTER_VERB.test(getMainWord(operation));
  return role === 'login' || role === 'refresh' || role === 'token';
}
