import pathToRegexp from 'path-to-regexp';
import { InputError } from '../../../base/input-error.ts';
import { isObject } from '../../../base/json.ts';
import { childSource, describeSource } from '../../../base/source.ts';
import { createRequest, type HttpRequest } from '../../../core/http/message.ts';
import { readLocalDocument } from '../../../core/platform/locations.ts';

export type Rewrite = (request: HttpRequest) => HttpRequest;

/** Reads json-server's `routes.json`. Each rule in turn may rewrite the target, query and all. */
export function readRewrites(path: string): Rewrite {
  const file = readLocalDocument(path);
  if (!isObject(file.value))
    throw new InputError(`${path}:1: expected an object of routes, such as {"/api/*": "/$1"}.`);
  const rules = Object.entries(file.value).map(([from, to]) => {
    const keys: pathToRegexp.Key[] = [];
    try {
      if (typeof to !== 'string') throw new Error('its target must be a text');
      return { pattern: pathToRegexp(from, keys), keys, to };
    } catch (error) {
      throw new InputError(
        `${describeSource(childSource({ file, pointer: '' }, from))}: this route cannot be used: ${(error as Error).message}.`,
      );
    }
  });
  return (request) => {
    const target = rules.reduce((current, { pattern, keys, to }) => {
      // In json-server a query ends up in the rule's last parameter. Here it is carried over instead.
      const [bare = '', query] = current.split(/\?(.*)/s);
      const whole = pattern.exec(bare) ? null : pattern.exec(current);
      const match = whole ?? pattern.exec(bare);
      if (!match) return current;
      const rewritten = to.replace(
        /\$(\d+)|:(\w+)/g,
        (_, position, name) =>
          match[position ?? keys.findIndex((key) => key.name === name) + 1] ?? '',
      );
      return whole || !query
        ? rewritten
        : `${rewritten}${rewritten.includes('?') ? '&' : '?'}${query}`;
    }, request.target);
    return target === request.target
      ? request
      : createRequest(request.method, target, request.headers, request.body);
  };
}
