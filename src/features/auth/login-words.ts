// The words by which paths name the operations of a login.
import { memoize } from '../../base/memo.ts';
import { normalizeName } from '../../base/names.ts';
import type { Operation } from '../../core/contract/model.ts';
import { getPathTemplate } from '../../core/contract/router.ts';

export const LOGIN_VERB = /log(in|on)|sign(in|on)|^authenticate/;
export const SESSION_NOUN =
  /^(auth|authentication|authorization|jwt|(user)?sessions?|\w*tokens?|\w*tokenauth|tokenpair|pair|obtain)$/;
export const LOGOUT_VERB = /log(out|off)|sign(out|off)/;
export const REGISTER_VERB = /^(register|registrations?|signup)|(register|signup)$/;
export const USERS_NOUN = /^(user|account|customer|member)s?$/;
export const REFRESH_VERB = /refresh|^renew/;
export const SELF_NOUN =
  /^(me|self|myself|whoami|userinfo|current(user|account)|my(profile|account|user))$/;
/** These name the caller only if the answer is one person. */
export const OWN_NOUN = /^(user|account|profile|userprofile|session|current|customer)$/;
/** These name the caller only after a word such as `account` or `auth`. */
export const DETAILS_NOUN = /^(info|details?|ping|verify|check|status)$/;
export const REVOKE_VERB = /^(revoke|invalidate|blacklist)$/;

/** Lists the words of a path, without its parameters and file extension. */
export const listWords = (operation: Operation): string[] =>
  getPathTemplate(operation)
    .replace(/\.json$/, '')
    .split('/')
    .filter((segment) => segment !== '' && !segment.includes('{'))
    .map(normalizeName);

/**
 * Returns the word that says what a path does. In `/jwt/create` or `/login/email`, it is not the
 * last.
 */
export function getMainWord(operation: Operation): string {
  const [last = '', previous = ''] = listWords(operation).toReversed();
  return /^(create|new|email|password|local|credentials|user|emailpassword|usernamepassword|v\d+)$/.test(
    last,
  ) &&
    (last !== 'user' || LOGIN_VERB.test(previous) || REGISTER_VERB.test(previous))
    ? previous
    : last;
}

const ALL_WORDS = [
  LOGIN_VERB,
  SESSION_NOUN,
  LOGOUT_VERB,
  REGISTER_VERB,
  USERS_NOUN,
  REFRESH_VERB,
  SELF_NOUN,
  OWN_NOUN,
  DETAILS_NOUN,
  REVOKE_VERB,
];

/** A quick test, which spares most operations from being read in full. */
export const mayConcernLogin = memoize((operation: Operation): boolean => {
  if (operation.authHint !== undefined) return operation.authHint !== false;
  const word = getMainWord(operation);
  return (
    ALL_WORDS.some((words) => words.test(word)) ||
    LOGIN_VERB.test(normalizeName(operation.operationId ?? ''))
  );
});
