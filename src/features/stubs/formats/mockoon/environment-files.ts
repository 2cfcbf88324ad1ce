import { asArray, asObject, type JsonObject } from '../../../../base/json.ts';
import { childSource, type Source } from '../../../../base/source.ts';
import type { Contract } from '../../../../core/contract/load.ts';

/** An environment as it is written, with its place. */
export interface WrittenEnvironment {
  value: JsonObject;
  source: Source;
  url: URL;
}

/** Lists the environments of the files. An old export wraps several, in one of two ways. */
export function listEnvironments({ environments }: Contract): WrittenEnvironment[] {
  return environments.flatMap(({ document, url }) => {
    const value = asObject(document.value);
    const source = { file: document, pointer: '' };
    if (Array.isArray(value.routes)) return { value, source, url };
    return asArray(value.data)
      .map(asObject)
      .map((entry, i) =>
        entry.item === undefined
          ? { value: entry, source: childSource(source, 'data', i), url }
          : { value: asObject(entry.item), source: childSource(source, 'data', i, 'item'), url },
      );
  });
}

/** The port that the first environment asks for. */
export function findEnvironmentPort(contract: Contract): number | undefined {
  const port = Number(listEnvironments(contract)[0]?.value.port);
  return Number.isInteger(port) && port > 0 && port < 2 ** 16 ? port : undefined;
}
