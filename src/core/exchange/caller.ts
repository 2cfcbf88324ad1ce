import type { JsonObject } from '../../base/json.ts';

/** Whoever sent a request, as its credentials say. */
export interface Caller {
  /** The `sub` of their tokens. For a user of a stateful mock, it is the id of their row. */
  id: string;
  /** A client that acts for itself has no username, e-mail address or name. */
  username?: string;
  /** The user's e-mail address. */
  email?: string;
  /** The user's full name. */
  name?: string;
  /** The scopes that the credentials carry. */
  scopes: string[];
  /** The claims that were configured for the user, or asked for with the token. */
  claims: JsonObject;
}

/** A user, as login and state tell each other of one. */
export interface Person {
  /** The number of their account, which never changes. */
  number: number;
  username?: string;
  email?: string;
  name?: string;
  /** Further fields for their row: configured claims, or what they sent to register. */
  fields: JsonObject;
}

/** What login has found out about a request. */
export interface Identity {
  caller: Caller;
  /** Undefined for a client that acts for itself. */
  person?: Person;
  /** Whether the operation is about the caller's own record, as `/me` is. */
  isAboutSelf: boolean;
}

/** These are the names that APIs give to a person's fields, in the form of `normalizeName`. */
export const PERSON_FIELDS = {
  email: /^(user|primary)?(e?mail|emailaddress)$/,
  username: /^(username|login|loginname|userlogin|handle|nickname|screenname|preferredusername)$/,
  name: /^(name|fullname|displayname|realname)$/,
  firstName: /^(firstname|givenname|fname)$/,
  lastName: /^(lastname|familyname|surname|lname)$/,
};

/**
 * Returns what a field with this plain name holds for a person, or undefined if it is not known.
 */
export function getPersonValue(
  { username, email, name }: Omit<Person, 'number' | 'fields'>,
  plainName: string,
): string | undefined {
  const [firstName, ...lastNames] = name?.split(' ') ?? [];
  if (PERSON_FIELDS.email.test(plainName)) return email;
  if (PERSON_FIELDS.username.test(plainName)) return username ?? email?.split('@')[0];
  if (PERSON_FIELDS.name.test(plainName)) return name;
  if (PERSON_FIELDS.firstName.test(plainName)) return firstName;
  return PERSON_FIELDS.lastName.test(plainName) ? lastNames.join(' ') || undefined : undefined;
}
