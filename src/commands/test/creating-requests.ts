import { normalizeName, singular, snakeCase } from '../../base/names.ts';
import type { Operation } from '../../core/contract/model.ts';
import { documentsStatus } from './operation-facts.ts';
import {
  isSameCollection,
  parameterNames,
  segmentNoun,
  templateSegments,
} from './path-templates.ts';

const CHANGING_VERBS = new Set(
  `delete remove destroy purge prune clear reset wipe drop truncate flush revoke cancel disable deactivate
   update edit modify change replace patch upsert merge move rename restore import sync rotate mark
   logout signout shutdown restart reboot reload stop kill terminate close bulk batch
   trigger run execute refresh test`.split(/\s+/),
);
const CREATING_VERB = /^(create|add|new|register|signup|upload|insert)$/;
/** These are plural, and have no items. */
const SINGLETON_NOUN = /^(setting|preference|option|config|credential|detail|permission)$/;

const splitWords = (text = ''): string[] => snakeCase(text).split(/[_ ]+/).filter(Boolean);

/** The names of the parameters by which the spec addresses the items of a collection. */
export function itemParameters(collection: readonly string[], all: readonly Operation[]): string[] {
  return all
    .map(templateSegments)
    .filter((segments) => isSameCollection(segments.slice(0, -1), collection))
    .flatMap((segments) => parameterNames(segments.at(-1) ?? ''));
}

/**
 * Whether a POST adds to a collection, and is no action such as `/logout` or `/books/mark-sold`.
 * No list of verbs is complete, so it also needs a sign that speaks for it.
 */
export function looksLikeCreation(operation: Operation, all: readonly Operation[]): boolean {
  const segments = templateSegments(operation);
  const last = segments.at(-1) ?? '';
  if (operation.method !== 'POST' || last.includes('{')) return false;
  const { parameters } = operation.details();
  const noun = segmentNoun(last);
  const pathWords = splitWords(last.replace(/\.\w+$/, ''));
  const idWords = splitWords(operation.operationId);
  const summaryWords = splitWords(operation.summary).slice(0, 3).map(singular);
  if ([...pathWords, ...idWords, ...summaryWords].some((word) => CHANGING_VERBS.has(word))) {
    return false;
  }
  if (
    parameters.some(
      ({ name, in: place }) =>
        place === 'query' && ['id', `${noun}id`].includes(normalizeName(name)),
    )
  ) {
    return false;
  }
  if (CREATING_VERB.test(pathWords[0] ?? '') || itemParameters(segments, all).length > 0) {
    return true;
  }
  const lastWord = pathWords.at(-1) ?? '';
  const signs = [
    singular(lastWord) !== lastWord && !SINGLETON_NOUN.test(noun),
    documentsStatus(operation, '201'),
    [idWords[0], summaryWords[0]].some((word) => CREATING_VERB.test(word ?? '')),
  ];
  // What stands beside `/books/{id}` acts on the books, unless all signs speak against that.
  if (itemParameters(segments.slice(0, -1), all).length > 0) return signs.every(Boolean);
  return (signs[0] === true && pathWords.length === 1) || signs.filter(Boolean).length >= 2;
}

/** Whether an operation's status or its name says that it makes an item. */
export const saysCreation = (operation: Operation): boolean =>
  documentsStatus(operation, '201') ||
  [...splitWords(operation.operationId), ...splitWords(operation.summary).slice(0, 1)].some(
    (word) => CREATING_VERB.test(word),
  );

const UPSERT_WORDS =
  /upsert|or (update|replace|return)|(existing|exists)[^.]*(updat|replac|overwrit)/i;

/** Whether the spec says that a creation changes the item that has the same key. */
export const saysUpsert = (operation: Operation): boolean =>
  (documentsStatus(operation, '200') && documentsStatus(operation, '201')) ||
  UPSERT_WORDS.test(`${operation.operationId} ${operation.summary} ${operation.description}`);

/** Whether the spec promises that a creation leaves an item with the same key alone. */
export const onlyCreates = (operation: Operation): boolean =>
  documentsStatus(operation, '201') && !saysUpsert(operation);
