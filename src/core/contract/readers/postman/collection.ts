import { asObject, asString } from '../../../../base/json.ts';
import { getOrCreate, lazy } from '../../../../base/memo.ts';
import type { Source } from '../../../../base/source.ts';
import { addField } from '../../../http/url-encoding.ts';
import type { Api, Operation } from '../../model.ts';
import type { SavedExample } from '../../saved/model.ts';
import { findSimilarRoute } from '../../saved/similar-route.ts';
import { readTitle } from '../paths.ts';
import type { Reader } from '../reader.ts';
import { getApiKeyNames } from '../security.ts';
import { NO_AUTH } from './auth.ts';
import { type Calls, inferDetails } from './details.ts';
import { type Item, readItems } from './items.ts';
import { noteLimits, noteMissingExamples } from './notes.ts';
import type { CollectionRequest } from './requests.ts';
import { toVariableMap, Variables } from './variables.ts';

/** Whether the path of an operation covers a request, as `/plants/{id}` does `/plants/1`. */
function covers({ method, path }: Calls, { saved, url }: CollectionRequest): boolean {
  if (method !== saved.method) return false;
  const documented = path.split('/');
  const sent = url.path.split('/');
  const fits = (segment: string, i: number): boolean =>
    segment === sent[i] || (/^\{[^{}]+\}$/.test(segment) && sent[i] !== '');
  return documented.length === sent.length && documented.every(fits);
}

/** Requests with the same method and path make one operation. */
function groupCalls(items: Item[]): Calls[] {
  const groups = new Map<string, Calls>();
  const getGroup = (
    { saved, url }: CollectionRequest,
    summary: string | undefined,
    source: Source,
  ) =>
    getOrCreate(groups, `${saved.method} ${url.path}`, (): Calls => {
      return { method: saved.method, path: url.path, summary, source, items: [], examples: [] };
    });
  for (const item of items) getGroup(item.request, item.name, item.node.source).items.push(item);

  for (const item of items) {
    const parent = getGroup(item.request, item.name, item.node.source);
    for (const example of item.examples) {
      parent.examples.push(example);
      const { request, saved } = example;
      if (covers(parent, request)) continue;
      // An example that was saved for another URL answers there too.
      const owner =
        groups.get(`${request.saved.method} ${request.url.path}`) ??
        [...groups.values()].find((group) => covers(group, request)) ??
        getGroup(request, saved.name, saved.source);
      owner.examples.push(example);
    }
  }
  return [...groups.values()];
}

function toOperation(reader: Reader, calls: Calls, neighbours: SavedExample[]): Operation {
  const { method, path, summary, source, items, examples } = calls;
  const covered = examples.filter(({ request }) => covers(calls, request));
  return {
    name: `${method} ${path}`,
    method,
    path,
    summary,
    deprecated: false,
    basePaths: [...new Set([...items, ...covered].map(({ request }) => request.url.basePath))],
    source,
    saved: {
      hasSpec: false,
      requests: items.map(({ request }) => request.saved),
      examples: examples.map(({ saved }) => saved),
      neighbours,
    },
    details: lazy(() => inferDetails(reader, calls)),
  };
}

/** Reads a Postman collection of version 2.0 or 2.1. `environment` has `{key, value}` entries. */
export function readCollection(reader: Reader, environment: unknown[]): Api {
  const { root, warn } = reader;
  const scope = { variables: new Variables(toVariableMap(environment)), auth: NO_AUTH };
  const items = readItems(root, scope, warn);
  noteLimits(root, items, warn);

  const examplesByMethod = new Map<string, SavedExample[]>();
  for (const { saved } of items.flatMap(({ examples }) => examples)) {
    addField(examplesByMethod, saved.request.method, saved);
  }
  const requests = items.map(({ request }) => request);
  const hosts = new Set(requests.map(({ url }) => url.host));
  const api: Api = {
    title: asString(asObject(root.value.info).name) ?? readTitle(reader),
    operations: groupCalls(items).map((calls) =>
      toOperation(reader, calls, examplesByMethod.get(calls.method) ?? []),
    ),
    hosts: [...hosts].filter((host) => host !== '' && !host.includes('{')),
    keyNames: getApiKeyNames(requests.map(({ auth }) => auth.scheme)),
    schemas: () => [],
    collection: {
      findSimilarRoute: (method, path) => findSimilarRoute(api.operations, method, path),
      noteMissingExamples: () => noteMissingExamples(api.operations, warn),
    },
  };
  return api;
}
