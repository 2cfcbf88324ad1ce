import type { Operation } from '../model.ts';
import type { Route } from '../route-search.ts';
import { matchPath, splitPath } from './match-path.ts';

/** The paths are lined up at their ends, because the base path may be left out. */
function toRoute(operation: Operation, path: string): Route {
  const split = (text: string): string[] => text.replace(/\/$/, '').split('/');
  const sent = split(path);
  const documented = split(operation.path);
  const offset = sent.length - documented.length;
  const pathValues = new Map<string, string>();
  for (const [i, segment] of documented.entries()) {
    for (const [, name = ''] of segment.matchAll(/\{([^{}]+)\}/g)) {
      pathValues.set(name, sent[offset + i] ?? '');
    }
  }
  return { operation, basePath: sent.slice(0, offset + 1).join('/'), pathValues };
}

/** Finds the operation with an example whose path differs only in letter case or in its ids. */
export function findSimilarRoute(
  operations: readonly Operation[],
  method: string,
  path: string,
): Route | undefined {
  const sent = splitPath(path);
  let best: { operation: Operation; score: number } | undefined;
  for (const operation of operations) {
    if (operation.method !== method) continue;
    for (const { request } of operation.saved?.examples ?? []) {
      const score = request.method === method ? matchPath(request, sent)?.score : undefined;
      if (score !== undefined && score > (best?.score ?? 0)) best = { operation, score };
    }
  }
  return best && toRoute(best.operation, path);
}
