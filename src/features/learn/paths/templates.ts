// Groups calls by path template, one position after the other.
import { getOrCreate } from '../../../base/memo.ts';
import { singular } from '../../../base/names.ts';
import type { Call } from '../call.ts';
import type { Secrets } from '../secrets.ts';
import { isApiWord, isPlural, takeName, toCamelCase } from '../words.ts';
import { type PathCall, readPathCalls, type Segment, type Vocabulary } from './path-call.ts';
import { findVariables } from './variables.ts';

export interface Template {
  /** `/books/{bookId}` */
  path: string;
  /** Each call, with the values of the path's parameters in it. */
  calls: Map<Call, string[]>;
}

export interface TemplateSettings {
  secrets: Secrets;
  /** The part of a call's path that follows the base path. */
  getPath(call: Call): string;
  /** The templates that a spec already has. New ones start as these do. */
  known: readonly string[];
}

/**
 * A parameter is named after the field that most often has its value, or else after its collection.
 */
function nameParameter(calls: PathCall[], position: number, previous: string | undefined): string {
  const counts = new Map<string, number>();
  for (const { segments, identifiers } of calls) {
    const field = identifiers.get(segments[position]?.text ?? '');
    const name = field && toCamelCase(field.join(' '));
    // The item's own field counts for more than that of an item inside another.
    if (name) counts.set(name, (counts.get(name) ?? 0) + (field.length === 1 ? 3 : 1));
  }
  const [field = 'id'] = [...counts].sort(([, a], [, b]) => b - a)[0] ?? [];
  const owner =
    previous !== undefined && (isPlural(previous) || !isApiWord(previous))
      ? singular(previous)
      : '';
  return /^[a-z]/.test(field) && !/id$/i.test(field) ? field : toCamelCase(`${owner} id`);
}

/** The calls that start alike, and the templates of the spec that start the same way. */
interface Branch {
  /** Each is a fixed segment or `{name}`. */
  prefix: string[];
  calls: PathCall[];
  known: string[][];
}

const isParameter = (segment = ''): boolean => segment.startsWith('{');

function splitBranch({ prefix, calls, known }: Branch, vocabulary: Vocabulary): Branch[] {
  const position = prefix.length;
  const previous = isParameter(prefix.at(-1)) ? undefined : prefix.at(-1);
  const variables = findVariables(calls, position, previous, vocabulary);
  const knownSegments = known.flatMap((segments) => segments[position] ?? []);
  const knownName = knownSegments
    .map((segment) => /^\{([^{}]+)\}/.exec(segment)?.[1])
    .find(Boolean);
  const isVariable = ({ segments }: PathCall): boolean => {
    const { text, suffix } = segments[position] as Segment;
    if (text === '' || knownSegments.includes(text + suffix)) return false;
    return variables.has(text) || (knownName !== undefined && !isApiWord(text) && !isPlural(text));
  };
  const takenNames = new Set(prefix.flatMap((segment) => /^\{(.*)\}/.exec(segment)?.[1] ?? []));
  const name =
    knownName ?? takeName(nameParameter(calls.filter(isVariable), position, previous), takenNames);

  const branches = new Map<string, Branch>();
  for (const call of calls) {
    const { text, suffix } = call.segments[position] as Segment;
    const segment = (isVariable(call) ? `{${name}}` : text) + suffix;
    const continues = (segments: string[]): boolean =>
      isParameter(segment) ? isParameter(segments[position]) : segments[position] === segment;
    const create = (): Branch => ({
      prefix: [...prefix, segment],
      calls: [],
      known: known.filter(continues),
    });
    getOrCreate(branches, segment, create).calls.push(call);
  }
  return [...branches.values()];
}

function splitAll(
  pathCalls: PathCall[],
  known: readonly string[],
  vocabulary: Vocabulary,
): Template[] {
  const templates: Template[] = [];
  const branches: Branch[] = [
    { prefix: [], calls: pathCalls, known: known.map((path) => path.split('/').slice(1)) },
  ];
  // The loop also visits the branches that it adds.
  for (const branch of branches) {
    const { prefix } = branch;
    const getValues = ({ segments }: PathCall): string[] =>
      segments.filter((_, i) => isParameter(prefix[i])).map(({ text }) => text);
    const ending = branch.calls.filter(({ segments }) => segments.length === prefix.length);
    const longer = branch.calls.filter(({ segments }) => segments.length > prefix.length);
    if (ending.length > 0) {
      templates.push({
        path: `/${prefix.join('/')}`,
        calls: new Map(ending.map((call) => [call.call, getValues(call)])),
      });
    }
    if (longer.length > 0) branches.push(...splitBranch({ ...branch, calls: longer }, vocabulary));
  }
  return templates;
}

/** Returns the templates in the order of their paths. */
export function inferTemplates(
  calls: readonly Call[],
  { secrets, getPath, known }: TemplateSettings,
): Template[] {
  const { pathCalls, vocabulary } = readPathCalls(calls, getPath, secrets);
  // A first pass finds the values that are plain in some path, and the second knows them in all.
  for (const template of splitAll(pathCalls, known, vocabulary)) {
    for (const value of [...template.calls.values()].flat()) vocabulary.pathValues.add(value);
  }
  return splitAll(pathCalls, known, vocabulary).sort((a, b) => (a.path < b.path ? -1 : 1));
}

/** Finds a prefix such as `/api/v1` that all paths have. */
export function findBasePath(paths: readonly string[]): string {
  const lists = paths.map((path) => path.split('/').slice(1, -1));
  const [first = []] = lists;
  const sharedLength = first.findIndex((segment, i) => lists.some((list) => list[i] !== segment));
  const shared = sharedLength < 0 ? first : first.slice(0, sharedLength);
  const end = shared.findLastIndex(
    (segment, i) => i < 3 && /^(api|rest|v\d[a-z\d.]{0,8})$/i.test(segment),
  );
  return shared
    .slice(0, end + 1)
    .map((segment) => `/${segment}`)
    .join('');
}
