// The parts of a request, as WireMock.Net reads them.
import { MAX_NESTING, nestsDeeperThan, tryParseJson } from '../../../../../base/json.ts';
import { memoize } from '../../../../../base/memo.ts';
import { requestOrigin } from '../../../../../core/http/message.ts';
import { formDecode, percentDecode } from '../../../../../core/http/url-encoding.ts';
import type { RequestView } from '../../../matching/request-view.ts';

const METHODS_WITHOUT_BODY = ['GET', 'HEAD', 'TRACE', 'CONNECT'];

export const getPath = ({ request }: RequestView): string => formDecode(request.path);

export const getUrl = ({ request }: RequestView): string =>
  requestOrigin(request) + percentDecode(request.target);

/** Values are split at commas too. A name without `=` has no value. */
export const getQuery = memoize(({ request }: RequestView): Map<string, string[]> => {
  const query = new Map<string, string[]>();
  for (const pair of request.query.split(/[&;]/).filter(Boolean)) {
    const [, encodedName = '', value] = /^([^=]*)(?:=(.*))?$/s.exec(pair) ?? [];
    const name = formDecode(encodedName);
    const values = query.get(name) ?? [];
    const parts = value === '' ? [''] : (value?.split(',').filter(Boolean) ?? []);
    for (const part of parts) values.push(formDecode(part));
    query.set(name, values);
  }
  return query;
});

/** An empty body is still a body. Recorded mappings for DELETE ask for one. */
export function getBody(view: RequestView): string | undefined {
  return METHODS_WITHOUT_BODY.includes(view.request.method) ? undefined : view.text;
}

/** Only an object or an array counts as JSON, whatever the Content-Type is. */
export function parseJsonContainer(text: string | undefined): unknown {
  if (text === undefined || !/^\s*[{[]/.test(text)) return undefined;
  const value = tryParseJson(text.trim());
  return nestsDeeperThan(value, MAX_NESTING) ? undefined : value;
}

export const getBodyAsJson = memoize((view: RequestView) => parseJsonContainer(getBody(view)));
