import type { Operation } from '../../contract/model.ts';
import { isObject, type JsonObject } from '../../http/json.ts';
import { plainName, singular, snakeCase } from '../../schema/names.ts';
import { type Outline, outlineOf } from '../../schema/outline.ts';
import type { Schema } from '../../schema/schema.ts';
import { accepts } from '../../schema/validator.ts';
import { isSameCollection, parameterNames, segmentNoun, templateSegments } from './path-templates.ts';

const CHANGING_VERBS = new Set(
  `delete remove destroy purge clear reset wipe drop truncate flush revoke cancel disable deactivate
   update edit modify change set replace patch upsert merge move rename restore import sync rotate
   logout signout shutdown restart reboot reload stop kill terminate close archive bulk batch`.split(/\s+/),
);
const CREATING_VERB = /^(create|add|new|register|signup|upload|insert)$/;

const wordsIn = (text = ''): string[] => snakeCase(text).split(/[_ ]+/).filter(Boolean);

/** Whether a POST adds to a collection, and is no action such as `/logout` or `/books/delete`. */
export function looksLikeCreation(operation: Operation, all: readonly Operation[]): boolean {
  const segments = templateSegments(operation);
  const last = segments.at(-1) ?? '';
  if (operation.method !== 'POST' || last.includes('{')) return false;
  const pathWords = wordsIn(last.replace(/\.\w+$/, ''));
  const [idVerb = ''] = wordsIn(operation.operationId);
  const [summaryVerb = ''] = wordsIn(operation.summary).map(singular);
  const isPlural = singular(pathWords.at(-1) ?? '') !== (pathWords.at(-1) ?? '');
  const verbs = [idVerb, summaryVerb, pathWords[0] ?? '', pathWords.at(-1) ?? ''];
  if (verbs.some((word) => CHANGING_VERBS.has(word))) return false;
  if (verbs.some((word) => CREATING_VERB.test(word))) return true;
  if (operation.details().responses.some(({ status }) => status === '201')) return true;
  const hasItems = all.map(templateSegments).some((other) => {
    return parameterNames(other.at(-1) ?? '').length > 0 && isSameCollection(other.slice(0, -1), segments);
  });
  // `/settings` is plural too, and has no items.
  return (
    hasItems ||
    (isPlural && !/^(setting|preference|option|config|credential|detail|permission)$/.test(segmentNoun(last)))
  );
}

/** Values that are most unlikely to be the id of anything, in the forms that schemas ask for. */
function unusedIds(): unknown[] {
  const number = 2_000_000_000 + Math.floor(Math.random() * 100_000_000);
  return [number, crypto.randomUUID(), `apimock${number}`, String(number)];
}

/**
 * Many servers overwrite the item whose id a body names, and the id of an example may well exist.
 * So the id is left out, or replaced with that of the run's own item, or with an unused one.
 */
export function withoutExistingId(
  body: unknown,
  schema: Schema | undefined,
  operation: Operation,
  ownId?: unknown,
): unknown {
  const noun = segmentNoun(templateSegments(operation).findLast((segment) => !segment.includes('{')));
  const isId = (key: string): boolean => ['id', 'uuid', `${noun}id`].includes(plainName(key));
  const isWrapper = (key: string): boolean => key === 'data' || segmentNoun(key) === noun;

  const change = (value: unknown, outline: Outline, isRequired: boolean): unknown => {
    if (Array.isArray(value)) return value.map((item) => change(item, outline.item(), isRequired));
    if (!isObject(value)) return value;
    const changed: JsonObject = { ...value };
    for (const key of Object.keys(value)) {
      const property = outline.property(key);
      if (isWrapper(key)) changed[key] = change(value[key], property, isRequired);
      if (!isId(key)) continue;
      const fits = (id: unknown): boolean => property.schemas.every((one) => accepts(one, id, 'request'));
      changed[key] = isRequired
        ? [...(ownId === undefined ? [] : [ownId, String(ownId)]), ...unusedIds()].find(fits)
        : undefined;
      if (changed[key] === undefined) delete changed[key];
    }
    return changed;
  };

  const candidates = [false, true].map((isRequired) => change(body, outlineOf(schema), isRequired));
  // If neither is valid, the request is skipped for the id that it lacks.
  return candidates.find((candidate) => !schema || accepts(schema, candidate, 'request')) ?? candidates[0];
}
