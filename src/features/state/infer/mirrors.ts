// Rows are found by keys at their top level. Where a schema has a key one level down, as Kubernetes
// has `metadata.name`, the row holds it in both places.
import { memoize } from '../../../base/memo.ts';
import type { Row } from '../collection.ts';
import { type FieldPath, findField, getAt, withValueAt } from '../fields.ts';
import { findProperty, listKeys, listScopes, type Resource } from '../resource.ts';
import { isWrittenByClient } from './written.ts';

interface Mirror {
  key: string;
  path: FieldPath;
}

const getMirrors = memoize((resource: Resource): Mirror[] => {
  const names = new Map([
    ...listScopes(resource).map(({ key, parameter }) => [key, parameter] as const),
    ...listKeys(resource).map((key) => [key, key] as const),
  ]);
  return [...names].flatMap(([key, name]) => {
    const field = findProperty(resource, key) ? undefined : findField(resource, name);
    const isContained = field && field.path.length > 1 && field.outline.types.has('string');
    if (!isContained) return [];
    // A client's own `databaseName` need not be that of the path.
    const isOwnValue =
      !listKeys(resource).includes(key) &&
      field.path[0] !== 'metadata' &&
      isWrittenByClient(resource, field);
    return isOwnValue ? [] : { key, path: field.path };
  });
});

/** Returns the value that a row has for a key, at its top level or else one level down. */
export function readKey(resource: Resource, row: Row, key: string): unknown {
  const mirror = getMirrors(resource).find((candidate) => candidate.key === key);
  return row[key] ?? (mirror && getAt(row, mirror.path));
}

/** Copies each key to the place where the schema has it. */
export function withMirroredKeys(resource: Resource, row: Row): Row {
  let mirrored = row;
  for (const { key, path } of getMirrors(resource)) {
    if (row[key] !== undefined) mirrored = withValueAt(mirrored, path, String(row[key]));
  }
  return mirrored;
}
