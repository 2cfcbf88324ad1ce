// Some APIs spell out in the path what REST leaves to the method: `POST /books/create`.
import type { Action } from '../resource.ts';

interface PathVerb {
  words: RegExp;
  methods: RegExp;
  action: Action;
  /** Whether the id of the row follows the verb, as in `/books/delete/{id}`. */
  precedesId?: boolean;
}

const PATH_VERBS: PathVerb[] = [
  { words: /^(create|add|new|insert)$/i, methods: /^(POST|PUT)$/, action: 'create' },
  { words: /^(search|list|query|filter|find)$/i, methods: /^POST$/, action: 'list' },
  { words: /^(list|all)$/i, methods: /^GET$/, action: 'list' },
  { words: /^(get|show|view|details?)$/i, methods: /^GET$/, action: 'read', precedesId: true },
  { words: /^(update|edit)$/i, methods: /^(POST|PUT|PATCH)$/, action: 'patch', precedesId: true },
  { words: /^(delete|remove)$/i, methods: /^(POST|DELETE)$/, action: 'delete', precedesId: true },
];

/** Returns the action that a path names, and its segments without that verb. */
export function findPathVerb(
  method: string,
  segments: string[],
): { action: Action; segments: string[] } | undefined {
  const endsWithId = segments.at(-1)?.startsWith('{') === true;
  const index = segments.length - (endsWithId ? 2 : 1);
  const followsName = /^[a-z]{3}/i.test(segments[index - 1] ?? '');
  const verb = PATH_VERBS.find(
    ({ words, methods, precedesId = false }) =>
      precedesId === endsWithId && methods.test(method) && words.test(segments[index] ?? ''),
  );
  return verb && followsName
    ? { action: verb.action, segments: segments.toSpliced(index, 1) }
    : undefined;
}
