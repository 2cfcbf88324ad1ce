import { asObject, isObject } from '../../../../base/json.ts';
import type { Warn } from '../../../../base/source.ts';
import { childEntries, childNode, type Node, readText } from '../reader.ts';
import { type CollectionExample, readExample } from './examples.ts';
import { type CollectionRequest, inheritAuth, readRequest, type Scope } from './requests.ts';

/** One request of a collection, with its saved examples. */
export interface Item {
  name: string | undefined;
  node: Node;
  request: CollectionRequest;
  examples: CollectionExample[];
}

/** Collects the items from all folders, in the order of the file. */
export function readItems(node: Node, outer: Scope, warn: Warn): Item[] {
  const variables = outer.variables.with(node.value.variable);
  const auth = inheritAuth(node.value.auth, { ...outer, variables }, node.source);
  const scope = { variables, auth };
  const declared = childNode(node, 'request');
  if (declared.value === undefined || declared.value === null) {
    return childEntries(node, 'item').flatMap(([, child]) =>
      readItems({ ...child, value: asObject(child.value) }, scope, warn),
    );
  }

  const request = readRequest(declared, scope);
  const examples = childEntries(node, 'response').flatMap(([, { value, source }]) => {
    if (isObject(value)) return readExample({ value, source }, request, scope, warn) ?? [];
    warn(source, 'This example is left out, because it is not an object.', 'harmless');
    return [];
  });
  return [{ name: readText(node.value.name), node, request, examples }];
}
