import { memoize } from '../../base/memo.ts';
import { normalizeName } from '../../base/names.ts';
import type { Media, Operation } from '../../core/contract/model.ts';
import { bodyKind } from '../../core/http/media-type.ts';
import { getOutline, type Outline } from '../../core/schema/outline.ts';
import type { Schema } from '../../core/schema/schema.ts';
import { inferSchema } from './example-schema.ts';
import { fits } from './present.ts';

/** Finds a media type that can carry a row. JSON is preferred. */
function findStructuredMedia(content: readonly Media[]): Media | undefined {
  const isStructured = ({ type }: Media): boolean =>
    type === '*/*' || /^(form|multipart|xml)$/.test(bodyKind(type));
  return (
    content.find(({ type }) => bodyKind(type) === 'json') ??
    content.find((media) => media.schema && isStructured(media))
  );
}

export const documentsSuccess = (operation: Operation): boolean =>
  operation.details().responses.some(({ status }) => status[0] === '2' || status === 'default');

/** Lists the documented 2xx statuses, the lowest first. If there are none, 200 is assumed. */
export function listSuccessStatuses(operation: Operation): number[] {
  const statuses = operation
    .details()
    .responses.filter(({ status }) => status[0] === '2')
    .map(({ status }) => Number(status.replace('XX', '00')));
  return statuses.length > 0 ? statuses.sort() : [200];
}

export function findSuccessMedia(operation: Operation): Media | undefined {
  const { responses } = operation.details();
  const successes = responses.filter(({ status }) => status[0] === '2');
  const candidates =
    successes.length > 0 ? successes : responses.filter(({ status }) => status === 'default');
  return candidates.map(({ content }) => findStructuredMedia(content)).find(Boolean);
}

/** Whether a schema says no more than "an object" or "a list of objects". */
function isVague(outline: Outline): boolean {
  const item = outline.types.has('array') ? outline.item() : outline;
  const allowsObject = item.types.size === 0 || item.types.has('object');
  return (
    allowsObject && item.propertyNames.size === 0 && !item.find('additionalProperties')?.rules.type
  );
}

/** Where the body's own schema is vague, that of another JSON type or its examples describe it. */
const getDescribedOutline = memoize((operation: Operation): Outline => {
  const media = findSuccessMedia(operation);
  const declared = getOutline(media?.schema);
  if (!media || !isVague(declared)) return declared;
  const response = operation.details().responses.find(({ content }) => content.includes(media));
  const sibling = response?.content.find(
    ({ type, schema }) => bodyKind(type) === 'json' && !isVague(getOutline(schema)),
  );
  if (sibling) return getOutline(sibling.schema);
  const examples = listExampleBodies(media).filter(
    (body) => typeof body === 'object' && body !== null && fits(declared, body),
  );
  return examples.length > 0 ? getOutline(inferSchema(examples, media.source)) : declared;
});

const impliedMedia = new WeakMap<Operation, Media>();

/** Whether the spec says nothing of a success's body that would rule out JSON rows. */
export function isResponseUndescribed(operation: Operation): boolean {
  if (!documentsSuccess(operation)) return false;
  if (findSuccessMedia(operation)) return isVague(getDescribedOutline(operation));
  const successes = operation.details().responses.filter(({ status }) => status[0] === '2');
  return successes.every(({ content }) => content.length === 0);
}

/** Lets a schema stand in for a response that is not described, unless its type is another. */
export function implyResponse(operation: Operation, schema: Schema): void {
  const { types } = getDescribedOutline(operation);
  if (types.size > 0 && !schema.rules.type?.some((type) => types.has(type))) return;
  const { source } = operation;
  impliedMedia.set(operation, {
    type: 'application/json',
    schema,
    examples: [],
    encoding: new Map(),
    source,
  });
}

export const findImpliedMedia = (operation: Operation): Media | undefined =>
  impliedMedia.get(operation);

export function getResponseOutline(operation: Operation): Outline {
  const implied = impliedMedia.get(operation);
  return implied ? getOutline(implied.schema) : getDescribedOutline(operation);
}

export const listExampleBodies = ({ examples, schema }: Media): unknown[] => [
  ...examples.map(({ value }) => value),
  ...(schema?.rules.examples ?? []),
];

/** Returns the outline of a reply in the media type that was chosen for it. */
export function getReplyOutline(operation: Operation, media: Media): Outline {
  const declared = getOutline(media.schema);
  const isLikeSuccess = bodyKind(media.type) === 'json' && isVague(declared);
  if (!isLikeSuccess) return declared;
  const described = getResponseOutline(operation);
  const isSameKind = [...declared.types].every(
    (type) => type === 'null' || described.types.has(type),
  );
  return isSameKind && !isVague(described) ? described : declared;
}

export const getRequestOutline = (operation: Operation): Outline =>
  getOutline(findStructuredMedia(operation.details().body?.content ?? [])?.schema);

/** Whether a create says that it changes a row that exists, as "Create or update" does. */
export const isUpsert = ({ operationId = '', summary = '' }: Operation): boolean =>
  /upsert|(create|add|insert)s?(or|and)?(update|edit|replace)/.test(
    normalizeName(operationId + summary),
  );
