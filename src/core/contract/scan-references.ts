import type { JsonObject } from '../../base/json.ts';

/** Keys whose values are the user's data, in which `$ref` means nothing. */
const DATA_KEYS = new Set(['example', 'default', 'enum', 'const', 'value', 'dataValue']);

/**
 * The spec's author names the children of these keys, so `default` or `x-id` is no keyword there.
 */
const MAP_KEYS = new Set([
  'properties',
  'patternProperties',
  'dependentSchemas',
  'definitions',
  '$defs',
  'schemas',
  'responses',
  'parameters',
  'headers',
  'requestBodies',
  'examples',
  'securitySchemes',
  'content',
  'encoding',
  'pathItems',
]);

/** `propertyName` marks a discriminator, whose mapping may hold references. */
const hasReferenceKeyword = (node: JsonObject): boolean =>
  Boolean(
    node.$ref ??
      node.$id ??
      node.$anchor ??
      node.$dynamicAnchor ??
      node.externalValue ??
      node.propertyName,
  );

/**
 * Calls `found` for each object that has a reference, an `$id` or an anchor. The `path` array is
 * reused, so it is valid only during the call.
 */
export function scanForReferences(
  root: unknown,
  found: (object: JsonObject, path: readonly string[]) => void,
): void {
  const path: string[] = [];
  // YAML aliases can repeat a part a billion times, or make a cycle.
  const seen = new Set<object>();

  const walk = (node: JsonObject, isMap: boolean): void => {
    if (seen.has(node)) return;
    seen.add(node);
    if (hasReferenceKeyword(node)) found(node, path);
    for (const key in node) {
      const child = node[key];
      if (typeof child !== 'object' || child === null) continue;
      const isData =
        DATA_KEYS.has(key) || key.startsWith('x-') || (key === 'examples' && Array.isArray(child));
      if (isData && !isMap) continue;
      path.push(key);
      walk(child as JsonObject, !isMap && MAP_KEYS.has(key));
      path.pop();
    }
  };

  if (typeof root === 'object' && root !== null) walk(root as JsonObject, false);
}
