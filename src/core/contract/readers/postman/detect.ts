import { asArray, asObject, isObject, type JsonObject } from '../../../../base/json.ts';

export const isCollection = (value: JsonObject): boolean =>
  asArray(value.item).length > 0 || '_postman_id' in asObject(value.info);

/** Returns the variables of a document if it is an exported Postman environment. */
export function findEnvironmentValues(document: unknown): unknown[] | undefined {
  const root = asObject(document);
  // Postman's API wraps an environment in one more object.
  const { values, name, _postman_variable_scope } = isObject(root.environment)
    ? root.environment
    : root;
  const isSpec = (root.openapi ?? root.swagger ?? root.item) !== undefined;
  if (isSpec || !Array.isArray(values)) return undefined;
  const hasKeys = name !== undefined && values.every((value) => 'key' in asObject(value));
  return _postman_variable_scope !== undefined || hasKeys ? values : undefined;
}
