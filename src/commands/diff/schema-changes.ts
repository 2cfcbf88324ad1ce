// Turns the differences below a body or a parameter into observations.
import { asArray, isObject } from '../../base/json.ts';
import { type Source, splitPointer } from '../../base/source.ts';
import type { Path } from '../../core/schema/errors.ts';
import { type Schema, withAllOf } from '../../core/schema/schema.ts';
import { accepts } from '../../core/schema/validator.ts';
import { formatPath } from '../../core/validation/violation.ts';
import { isHarmful, mapPair, type Pair } from './change.ts';
import { findOwner, type MessageContext, type Observation, type Traffic } from './observation.ts';
import type { Difference, Step, Weight, WireFormat } from './schemas/difference.ts';
import { type Edge, findChanged, type PairNode, type Reached } from './schemas/graph.ts';
import { isAccepted } from './schemas/types.ts';
import { collect, getKind, type Variant } from './schemas/variants.ts';
import { findRefusal, findWitness } from './witness/find-witness.ts';

/** A body, a parameter or a header that both specs have. */
export interface Part {
  /** `['body']` or `['query', 'limit']` */
  path: Path;
  schemas: Pair<Schema | undefined>;
  /** Where it is declared in the new spec. */
  source: Source;
  format: WireFormat;
  /** Its value in some traffic, if it has one there. */
  read(traffic: Traffic): unknown;
}

const LEVELS: Record<Weight, Pick<Observation, 'level' | 'provenLevel'>> = {
  breaking: { level: 'breaking', provenLevel: 'breaking' },
  warning: { level: 'warning' },
  doubtful: { level: 'warning', provenLevel: 'breaking' },
  suspectedBreaking: { level: undefined, provenLevel: 'breaking' },
  suspectedWarning: { level: undefined, provenLevel: 'warning' },
};

function toKeys(step: Step): Path {
  if (step.kind === 'property') return [step.name];
  if (step.kind === 'item') return [step.index ?? 0];
  return step.kind === 'same' ? [] : ['*'];
}

const INSIDE_NAMED =
  /^(\/components\/schemas|\/definitions)\/[^/]+(?=(\/(allOf|oneOf|anyOf)\/\d+)+$)/;

/** The name of a schema, or of the one whose `allOf` or union it is written in. */
function getName({ name, source }: Schema): string | undefined {
  return name ?? splitPointer(INSIDE_NAMED.exec(source.pointer)?.[0] ?? '').at(-1);
}

/** A change is told under a schema's name only if both specs have that schema at the place. */
function findSharedName(
  holder: Schema | undefined,
  node: PairNode,
  variants: Partial<Pair<Variant>>,
): string | undefined {
  const name = holder && getName(holder);
  const isIn = (version: 'old' | 'new'): boolean =>
    (variants[version]?.members ?? withAllOf(node[version])).some(
      (member) => getName(member) === name,
    );
  return name !== undefined && isIn('old') && isIn('new') ? name : undefined;
}

/** Gives the place in the message, and the one in the nearest named schema if there is one. */
function locate(
  root: PairNode,
  { path }: Reached,
  difference: Difference,
  start: Path,
): { place: Path; named?: Path } {
  let place = start;
  let named: Path | undefined;
  let node = root;
  const advance = ({ holder, variants }: Edge | Difference, keys: Path): void => {
    const name = findSharedName(holder, node, variants);
    if (name !== undefined) named = [name];
    named &&= [...named, ...keys];
    place = [...place, ...keys];
  };
  for (const edge of path) {
    advance(edge, toKeys(edge.step));
    node = edge.target;
  }
  advance(difference, difference.property === undefined ? [] : [difference.property]);
  return { place, named };
}

/** The name of a schema may have dots, and is still written as it is. */
const formatNamed = ([name, ...keys]: Path): string =>
  name + formatPath(['_', ...keys], true).slice(1);

function isOfVariant(value: unknown, variant: Variant | undefined, { flow }: PairNode): boolean {
  if (!variant) return true;
  const { kind, tag, branches } = variant;
  if (getKind(value) !== kind) return false;
  if (tag && isObject(value)) return value[tag.propertyName] === tag.value;
  return branches.every((branch) => accepts(branch, value, flow));
}

function listChildren(value: unknown, { step, variants }: Edge): unknown[] {
  if (step.kind === 'same') return [value];
  if (step.kind === 'item') return asArray(value).filter((_, i) => i === (step.index ?? i));
  const entries = isObject(value) ? Object.entries(value) : [];
  if (step.kind === 'key') return entries.map(([name]) => name);
  const isWanted = (name: string): boolean =>
    step.kind === 'property'
      ? name === step.name
      : !collect(variants.old, 'properties').some((map) => map.has(name));
  return entries.filter(([name]) => isWanted(name)).map(([, child]) => child);
}

/** Finds all values that a pair of schemas applies to. A recursive schema may apply at any depth. */
function findValues(root: PairNode, value: unknown, wanted: PairNode): unknown[] {
  const found: unknown[] = [];
  const visit = (node: PairNode, current: unknown, inPlace: readonly PairNode[]): void => {
    if (node === wanted) found.push(current);
    for (const edge of node.edges) {
      if (!edge.target.hasChanged || inPlace.includes(edge.target)) continue;
      const children = listChildren(current, edge);
      if (children.length === 0 || !isOfVariant(current, edge.variants.old, node)) continue;
      for (const child of children)
        visit(edge.target, child, edge.step.kind === 'same' ? [...inPlace, node] : []);
    }
  };
  if (value !== undefined) visit(root, value, []);
  return found;
}

function isAffected(
  value: unknown,
  node: PairNode,
  difference: Difference,
  isStub: boolean,
): boolean {
  const { rule, effect, property, variants, detail } = difference;
  if (rule === 'default') return false;
  const hasProperty = property !== undefined && isObject(value) && Object.hasOwn(value, property);
  if (detail === 'removed') return hasProperty && isOfVariant(value, variants.old, node);
  // What was recorded cannot show what the new API will answer, so each reader of the place counts.
  if (node.flow === 'response' && !isStub) {
    return (
      isHarmful(effect, node.flow) &&
      (property === undefined || isOfVariant(value, variants.old, node))
    );
  }
  const isOfBranch = !variants.old?.branches.length || isOfVariant(value, variants.old, node);
  return (
    isOfBranch &&
    isAccepted(node, 'old', value) &&
    findRefusal(node, 'new', difference, value) !== undefined
  );
}

export function comparePart(context: MessageContext, part: Part): void {
  const { flow, graph, operations } = context;
  const schemas = mapPair(part.schemas, (schema) => (schema ? [schema] : []));
  const root = graph.add({ ...schemas, flow, format: part.format });
  for (const reached of findChanged(root)) {
    const { node, path } = reached;
    for (const difference of node.differences) {
      const { rule, phrase, detail, effect, weight = 'breaking', variants } = difference;
      const { place, named } = locate(root, reached, difference, part.path);
      const use = { ...context.use, place: formatPath(place, true) };
      const nearest =
        node.new[0] ??
        path.findLast((edge) => edge.variants.new.members[0])?.variants.new.members[0];
      const source =
        difference.source ??
        variants.new?.branches.at(-1)?.source ??
        nearest?.source ??
        part.source;
      context.observations.push({
        ...(isHarmful(effect, flow) ? LEVELS[weight] : { level: 'safe' }),
        rule,
        subject: named ? formatNamed(named) : formatPath(place, true),
        owner: named ? '' : findOwner(context, { new: source }),
        phrase,
        detail,
        source,
        removedFrom: difference.removedFrom,
        use,
        operation: operations.old,
        depth: path.length,
        affects: (traffic) =>
          context.includes(traffic) &&
          findValues(root, part.read(traffic), node).some((value) =>
            isAffected(value, node, difference, !traffic.request),
          ),
        findWitness() {
          const found = findWitness(root, reached, difference);
          const placeOfPart = difference.property === undefined ? place : place.slice(0, -1);
          return found && { ...use, place: formatPath(placeOfPart, true), ...found };
        },
      });
    }
  }
}
