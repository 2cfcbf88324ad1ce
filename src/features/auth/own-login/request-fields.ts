// Finds a username, a password or a refresh token in a request, whatever the API calls them.
import { asObject, getOwn, isObject, type JsonObject } from '../../../base/json.ts';
import { normalizeName } from '../../../base/names.ts';
import type { Operation } from '../../../core/contract/model.ts';
import { PERSON_FIELDS } from '../../../core/exchange/caller.ts';
import { getOutline, type Outline } from '../../../core/schema/outline.ts';
import type { RequestInput } from '../../../core/validation/request.ts';

export const FIELD_NAMES = {
  ...PERSON_FIELDS,
  /** A field that takes a username or an e-mail address. */
  login:
    /^(user|userid|identifier|identity|account|accountname|phone|phonenumber|mobile|id)$|login$|usernameor|emailor|oremail$/,
  password:
    /^(?!new|old|current|confirm|repeat|re)\w*(password1?|passwd)$|^(pass|pwd|pw|passphrase)$/,
  newPassword: /^newpassword1?$/,
  apiKey: /^apikey$/,
  refreshToken: /^refresh(token)?$/,
  token: /^(access)?token$/,
  grantType: /^granttype$/,
  clientSecret: /^clientsecret$/,
};

export type FieldKind = keyof typeof FIELD_NAMES;

/** JSON:API has its fields under `data.attributes`. */
const MAX_DEPTH = 2;

/** Lists the names of a body's plain values, also of those that are nested. */
export function listNames(outline: Outline, depth = 0): string[] {
  return [...outline.propertyNames].flatMap((name) => {
    const property = outline.property(name);
    const isNested = property.propertyNames.size > 0;
    if (!isNested) return name;
    return depth < MAX_DEPTH ? listNames(property, depth + 1) : [];
  });
}

/** Turns `user[email]` into `email`. */
const toPlainName = (name: string): string => normalizeName(name.replace(/^\w+\[(\w+)\]$/, '$1'));

/** Whether an operation takes such a field, in its body or as a parameter. */
export function takesField(operation: Operation, kind: FieldKind): boolean {
  const { body, parameters } = operation.details();
  const bodyNames = (body?.content ?? []).flatMap(({ schema, examples }) => [
    ...listNames(getOutline(schema)),
    ...examples.flatMap(({ value }) => Object.keys(flatten(value))),
  ]);
  const names = [
    ...bodyNames,
    ...parameters.filter(({ in: place }) => place !== 'path').map(({ name }) => name),
  ];
  return names.some((name) => FIELD_NAMES[kind].test(toPlainName(name)));
}

/** Lists the values of a body by their names. Outer ones win over nested ones. */
function flatten(body: unknown, depth = 0): JsonObject {
  const entries = Object.entries(asObject(body));
  const nested = depth < MAX_DEPTH ? entries.filter(([, value]) => isObject(value)) : [];
  const inner = nested.flatMap(([, value]) => Object.entries(flatten(value, depth + 1)));
  return Object.fromEntries([...inner, ...entries.filter(([, value]) => !isObject(value))]);
}

/** What a client has sent to a login operation. */
export class SentFields {
  readonly values: JsonObject;

  constructor({ body, parameters }: RequestInput) {
    const fromParameters = [...parameters].filter(([{ in: place }]) => place !== 'path');
    this.values = {
      ...Object.fromEntries(fromParameters.map(([{ name }, value]) => [name, value])),
      ...flatten(body),
    };
  }

  /** Beside a password, the only other text is the login, whatever it is called. */
  getOnlyOtherText(): string | undefined {
    const isKnown = (name: string): boolean =>
      Object.values(FIELD_NAMES).some((names) => names.test(toPlainName(name))) ||
      /otp|code|captcha/i.test(name);
    const others = Object.entries(this.values).filter(
      ([name, value]) => typeof value === 'string' && !isKnown(name),
    );
    return others.length === 1 ? String(others[0]?.[1]) : undefined;
  }

  /** `declaredName` is the name that `x-apimock-auth` gives. */
  get(kind: FieldKind, declaredName?: string): string | undefined {
    const isWanted = (name: string): boolean =>
      declaredName === undefined
        ? FIELD_NAMES[kind].test(toPlainName(name))
        : name === declaredName;
    const values = Object.keys(this.values)
      .filter(isWanted)
      .map((name) => getOwn(this.values, name));
    const value = values.find(
      (candidate) => candidate !== '' && /^(string|number)$/.test(typeof candidate),
    );
    return value === undefined ? undefined : String(value);
  }
}
