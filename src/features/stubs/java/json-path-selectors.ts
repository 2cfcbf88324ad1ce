import { getOwn, isObject, type JsonObject } from '../../../base/json.ts';

/** A value that a path has selected, with its place in the document. */
export interface JsonNode {
  value: unknown;
  parent?: JsonObject | unknown[];
  key?: string | number;
}

/** One step of a path. It leads from a node to any number of others. */
export type Selector = (node: JsonNode, root: unknown) => JsonNode[];

/** A part of a filter. `current` is the value of `@`, and `root` is the value of `$`. */
export type Expression = (current: unknown, root: unknown) => unknown;

/** Each `..` multiplies the nodes, so a step stops once it has selected this many. */
const MAX_NODES = 1_000_000;

function selectItems({ value }: JsonNode): JsonNode[] {
  if (!Array.isArray(value)) return [];
  return value.map((item, key) => ({ value: item, parent: value, key }));
}

export function selectChildren(node: JsonNode): JsonNode[] {
  const { value } = node;
  if (!isObject(value)) return selectItems(node);
  return Object.entries(value).map(([key, item]) => ({ value: item, parent: value, key }));
}

/** Selects the node itself and everything below it. */
export function selectDescendants(node: JsonNode): JsonNode[] {
  return [node, ...selectChildren(node).flatMap(selectDescendants)];
}

export function nameSelector(key: string): Selector {
  return ({ value }) => {
    if (!isObject(value) || getOwn(value, key) === undefined) return [];
    return [{ value: value[key], parent: value, key }];
  };
}

/** In Jayway's dialect, `['a','b']` selects one object that has those properties. */
export function multiNameSelector(keys: string[]): Selector {
  return ({ value }) => {
    if (!isObject(value)) return [];
    const present = keys.filter((key) => getOwn(value, key) !== undefined);
    return [{ value: Object.fromEntries(present.map((key) => [key, value[key]])) }];
  };
}

export function indexSelector(indexes: number[]): Selector {
  return (node) => indexes.flatMap((index) => selectItems(node).at(index) ?? []);
}

export function sliceSelector(start: number, end: number | undefined): Selector {
  return (node) => selectItems(node).slice(start, end);
}

/** A filter tests each item of an array, but it tests an object as a whole. */
export function filterSelector(test: Expression, followsDeepScan: boolean): Selector {
  return (node, root) => {
    if (isObject(node.value)) return test(node.value, root) ? [node] : [];
    // A deep scan visits the items anyway, so testing them here would select them twice.
    if (followsDeepScan) return [];
    return selectItems(node).filter(({ value }) => test(value, root));
  };
}

export function applySelectors(selectors: Selector[], start: unknown, root: unknown): JsonNode[] {
  let nodes: JsonNode[] = [{ value: start }];
  for (const select of selectors) {
    const selected: JsonNode[] = [];
    for (const node of nodes) {
      if (selected.length > MAX_NODES) break;
      for (const child of select(node, root)) selected.push(child);
    }
    nodes = selected;
  }
  return nodes;
}
