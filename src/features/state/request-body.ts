import { asObject, isObject } from '../../base/json.ts';
import { normalizeName } from '../../base/names.ts';
import { hashText } from '../../base/random.ts';
import { describesFile } from '../../core/codecs/form-fields.ts';
import { NO_ORIGIN } from '../../core/generate/run.ts';
import { IMAGES_PATH } from '../../core/generate/vocabulary/images.ts';
import { getOutline, type Outline } from '../../core/schema/outline.ts';
import type { RequestInput } from '../../core/validation/request.ts';
import { filterFields, type Row } from './collection.ts';
import { findRequestItem, type Payload, toNoun, unwrap } from './envelope.ts';
import { findField } from './fields.ts';
import { listNamedSchemas } from './infer/entities.ts';
import { findSetting } from './infer/written.ts';
import type { Binding } from './resource.ts';

export interface SentItem {
  /** The body without any envelope. */
  value: unknown;
  fields: Row;
  outline: Outline;
}

/** These parameters steer a call, even where a row has a field of the same name. */
const CONTROL_NAME =
  /^(key|token|fields|format|version|apiversion|locale|callback|alt|include|expand)$/;

/** Some APIs take the fields of a write in the query, as in `POST /pet/{id}?status=sold`. */
function readQueryFields({ resource }: Binding, { parameters }: RequestInput): Row {
  const fields = [...parameters].filter(
    ([{ name, in: place }]) =>
      place === 'query' &&
      !CONTROL_NAME.test(normalizeName(name)) &&
      (findField(resource, name) ?? findSetting(resource, name)),
  );
  return Object.fromEntries(fields.map(([{ name }, value]) => [name, value]));
}

/**
 * Where the body is a file, its name may come in a header, or in one that holds all its metadata.
 */
function readHeaderFields({ resource }: Binding, { parameters }: RequestInput): Row {
  const wanted = ['name', 'title', 'description', `${resource.noun}id`];
  const fields = [...parameters].flatMap(([{ name, in: place }, value]) => {
    if (place === 'header' && /meta(data)?$/i.test(name) && isObject(value))
      return Object.entries(value);
    const last = normalizeName(/^x-\w+-(\w+)$/i.exec(name)?.[1] ?? '');
    const isOwn =
      place === 'header' && wanted.includes(last) && !/user|client|app|tenant/i.test(name);
    return isOwn ? [[last.endsWith('id') ? resource.idKey : last, value]] : [];
  });
  return Object.fromEntries(fields);
}

/** Counts the items of a body that is a list of rows. Any other body gives undefined. */
export function countBatch(
  { resource }: Binding,
  { body, media }: RequestInput,
): number | undefined {
  const { path, isInList } = findRequestItem(getOutline(media?.schema), resource);
  const list = unwrap(body, path);
  return isInList && Array.isArray(list) ? list.length : undefined;
}

/** The bytes of an upload are not kept. A row holds a link to a picture in their place. */
function withLinksForUploads(fields: Row, outline: Outline): Row {
  const toLink = (content: unknown): string =>
    `${NO_ORIGIN}${IMAGES_PATH}/${(hashText(String(content)) >>> 0).toString(16)}.svg`;
  const entries = Object.entries(fields).map(([name, value]) => {
    if (!describesFile(outline.property(name))) return [name, value];
    return [name, Array.isArray(value) ? value.map(toLink) : toLink(value)];
  });
  return Object.fromEntries(entries);
}

/** A request may be just one field of the row, as a `Config` is for a row with a `config`. */
function nestInOwnField({ resource }: Binding, value: unknown, request: Outline): Row {
  const named = listNamedSchemas(request);
  const isSent = (outline: Outline): boolean =>
    listNamedSchemas(outline).some((schema) => named.includes(schema));
  const [view] = resource.views;
  if (!view || !isObject(value) || resource.views.some(isSent)) return {};
  const name = [...view.propertyNames].find((candidate) => isSent(view.property(candidate)));
  return name === undefined || request.propertyNames.has(name) ? {} : { [name]: value };
}

/** A request's schema may leave out the envelope that clients send. */
function findUndeclaredEnvelope(
  { resource }: Binding,
  { body, media }: RequestInput,
): Payload | undefined {
  const outline = getOutline(media?.schema);
  const [name, ...others] = Object.keys(asObject(body));
  if (name === undefined || others.length > 0 || !isObject(asObject(body)[name])) return undefined;
  const isEnvelope =
    (name === 'data' || toNoun(name) === resource.noun) &&
    !outline.propertyNames.has(name) &&
    !findField(resource, name);
  return isEnvelope ? { path: [name], outline } : undefined;
}

/** `index` picks one item of a batch. */
export function readSentItem(binding: Binding, input: RequestInput, index = 0): SentItem {
  const bodyOutline = getOutline(input.media?.schema);
  const payload =
    findUndeclaredEnvelope(binding, input) ?? findRequestItem(bodyOutline, binding.resource);
  const wrapped = unwrap(input.body, payload.path);
  const item = payload.isInList && Array.isArray(wrapped) ? wrapped[index] : wrapped;
  const value = isObject(item) ? item : input.body;
  const outline = isObject(item) ? payload.outline : bodyOutline;
  // What stands beside a wrapper may be fields of the row too, as `account` is beside `user`.
  const isOwnField = (name: string): boolean =>
    name !== payload.path[0] &&
    !CONTROL_NAME.test(normalizeName(name)) &&
    findField(binding.resource, name) !== undefined;
  const beside = value === input.body ? {} : filterFields(asObject(input.body), isOwnField);
  const fields = {
    ...readHeaderFields(binding, input),
    ...readQueryFields(binding, input),
    ...beside,
    ...asObject(value),
    ...nestInOwnField(binding, value, outline),
  };
  const hasUploads = input.media?.type.startsWith('multipart/');
  return { value, fields: hasUploads ? withLinksForUploads(fields, outline) : fields, outline };
}

/** Google's APIs take the id of a new row in the query, as in `?secretId=a`. */
export function findIdInQuery({ resource }: Binding, { parameters }: RequestInput): unknown {
  const wanted = `${resource.noun}id`;
  return [...parameters].find(
    ([{ name, in: place }]) => place === 'query' && normalizeName(name) === wanted,
  )?.[1];
}
