// Where a new item lives, by what the upstream says of it. A write relies on this, so none of it
// guesses.
import { asObject, type JsonObject } from '../../base/json.ts';
import { normalizeName } from '../../base/names.ts';
import { percentDecode } from '../../core/http/url-encoding.ts';
import { findScalar, isScalar } from './answer-items.ts';
import { parameterNames } from './path-templates.ts';

function addressSegments(url: unknown): string[] | undefined {
  const base = 'http://upstream.invalid';
  if (typeof url !== 'string' || !/^(https?:)?\//.test(url) || !URL.canParse(url, base)) {
    return undefined;
  }
  return new URL(url, base).pathname.replace(/\/$/, '').split('/').map(percentDecode);
}

/**
 * A link in the body counts only if it ends in one of the item's own names, as a link to itself
 * does.
 */
export function selfAddresses(fields: JsonObject): string[][] {
  const links = asObject(fields.links ?? fields._links);
  const names = ['id', 'uuid', 'number', 'name', 'slug', 'key'].filter((key) =>
    isScalar(fields[key]),
  );
  return [fields.url, fields.self, fields.href, links.self, asObject(links.self).href]
    .map(addressSegments)
    .filter((segments): segments is string[] =>
      names.some((key) => String(fields[key]) === segments?.at(-1)),
    );
}

/** Unless the status is 201, `Location` may lead to a job, a parent or a page. */
export function locationAddresses(
  status: number,
  location: string | undefined,
  path: string[],
): string[][] {
  // A relative reference is resolved against the request (RFC 9110, section 10.2.2).
  const folder = path.slice(0, -1).map(encodeURIComponent).join('/');
  const segments =
    location &&
    addressSegments(/^(https?:)?\//.test(location) ? location : `${folder}/${location}`);
  if (!segments) return [];
  const isInCollection = segments.slice(0, -1).join('/').endsWith(path.join('/'));
  const isParent = `${path.join('/')}/`.includes(`/${segments.slice(-2).join('/')}/`);
  return isInCollection || (status === 201 && !isParent) ? [segments] : [];
}

/** Fills a template from the end of a path, which may start with a base path. */
export function matchTemplate(
  template: string[],
  path: string[],
  basePaths: readonly string[],
): Map<string, string> | undefined {
  const tail = path.slice(1 - template.length);
  const prefix = path.slice(0, 1 - template.length).join('/');
  if (path.length < template.length || !basePaths.includes(prefix)) return undefined;
  const values = new Map<string, string>();
  for (const [i, segment] of template.slice(1).entries()) {
    const [before = '', after = ''] = segment.split(/\{[^}]*\}/);
    const [name, ...others] = parameterNames(segment);
    const actual = tail[i] as string;
    if (name === undefined ? segment !== actual : others.length > 0 || !actual.startsWith(before)) {
      return undefined;
    }
    const value = actual.slice(
      before.length,
      after && actual.endsWith(after) ? -after.length : undefined,
    );
    if (name !== undefined) values.set(name, value);
  }
  return values;
}

/**
 * The field of an item that a path parameter asks for. It never guesses: an `{index}` need not be
 * the `id`.
 */
export function findKey(
  fields: JsonObject,
  parameter: string,
  noun: string,
  takesNumber: boolean,
): unknown {
  const wanted = normalizeName(parameter);
  const field = (name: string): unknown => findScalar(fields, name);
  const id = field('id') ?? field(`${noun}id`) ?? field('uuid');
  if (wanted === noun) {
    return takesNumber || typeof id === 'string'
      ? id
      : (field('slug') ?? field('name') ?? field(`${noun}name`));
  }
  if (wanted === 'id' || wanted === `${noun}id` || wanted === 'pk') return field(wanted) ?? id;
  const named =
    field(wanted) ??
    field(noun + wanted) ??
    (wanted.startsWith(noun) ? field(wanted.slice(noun.length)) : undefined);
  return named ?? (/(id|Id|ID)$/.test(parameter) ? id : undefined);
}
