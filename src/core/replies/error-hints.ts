// Puts the real cause of an error into a documented error body, in that body's own shape, so that a
// form can show it beside the right field.
import statuses from 'statuses';
import { getOwn, type JsonObject, setOwn } from '../../base/json.ts';
import { normalizeName } from '../../base/names.ts';
import { convertScalar } from '../codecs/coerce.ts';
import { ObjectHint } from '../generate/hints.ts';
import type { Path } from '../schema/errors.ts';
import type { Outline } from '../schema/outline.ts';
import { describeMismatch, formatPath, isError, type Violation } from '../validation/violation.ts';

/** One thing that is wrong with a request. */
interface Cause {
  /** The place in the request, such as `['body', 'title']`. It is empty if no field is at fault. */
  path: Path;
  message: string;
  rule?: string;
}

interface Failure {
  status: number;
  summary: string | undefined;
  causes: Cause[];
}

const MAX_DEPTH = 3;
const MAX_CAUSES = 20;
const LIST_NAME =
  /error|detail|message|issue|violation|problem|invalid|validation|reason|cause|field|modelstate|^body$/;
const MESSAGE_NAME =
  /^(error|default|developer|user)?(message|msg|detail|details|description|reason|text)$|^error$/;
const FIELD_NAME =
  /^(field|param|parameter|property|attribute|member|target)(name|path)?$|^(loc|location|name|key|path)$/;

/** Turns `['body', 'author', 'name']` into `author.name`. */
const toFieldName = ({ path }: Cause): string => formatPath(path.length > 1 ? path.slice(1) : path);

const toSentence = (cause: Cause): string =>
  cause.path.length > 0 ? `${toFieldName(cause)}: ${cause.message}` : cause.message;

/**
 * `cause` is set inside an item of a list of errors. Elsewhere the value is about the whole
 * failure.
 */
function chooseScalar(
  name: string,
  outline: Outline,
  { status, summary, causes }: Failure,
  cause: Cause | undefined,
): unknown {
  const title = statuses.message[status];
  const subject = cause ?? causes[0];
  const hasField = subject !== undefined && subject.path.length > 0;
  if (name === 'title') return title;
  if (/^(ok|success)$/.test(name)) return false;
  if (/^(http)?status(code)?$/.test(name)) return status;
  if (MESSAGE_NAME.test(name)) return cause?.message ?? summary ?? title;
  if (/^(error)?code$|^(type|rule|keyword)$/.test(name)) {
    const named = outline
      .find('enum')
      ?.find((option) => normalizeName(String(option)) === normalizeName(title ?? ''));
    if (named !== undefined) return named;
    const takesRule = cause?.rule !== undefined && outline.types.has('string');
    if (takesRule) return cause.rule;
    return name.endsWith('code') ? status : undefined;
  }
  if (!hasField) return undefined;
  if (name === 'pointer')
    return subject.path[0] === 'body'
      ? subject.path
          .slice(1)
          .map((key) => `/${key}`)
          .join('')
      : undefined;
  // At the top of a body, `name` and `path` are those of the error and of the request.
  const isAmbiguous = cause === undefined && /^(name|key|path|location)$/.test(name);
  return FIELD_NAME.test(name) && !isAmbiguous ? toFieldName(subject) : undefined;
}

function createListHint(
  name: string,
  item: Outline,
  failure: Failure,
  cause: Cause | undefined,
  depth: number,
): unknown {
  // FastAPI's `loc` has the part of the request first, and Zod's `path` does not.
  if (cause && /^(loc|location|path)$/.test(name))
    return cause.path.slice(name === 'path' ? 1 : 0).map((key) => convertScalar(key, item));
  if (!LIST_NAME.test(name)) return undefined;
  if (item.propertyNames.size === 0)
    return cause ? [cause.message] : failure.causes.map(toSentence);
  return cause
    ? []
    : failure.causes.map((each) => createObjectHint(item, failure, each, depth + 1));
}

/** A map has the messages by the name of their field, as Django, Laravel and ASP.NET write them. */
function createMapHint(outline: Outline, { causes }: Failure): JsonObject {
  const map: JsonObject = {};
  for (const cause of causes) {
    const key = cause.path.length > 0 ? toFieldName(cause) : 'detail';
    const earlier = getOwn(map, key) ?? [];
    setOwn(
      map,
      key,
      outline.property(key).types.has('string') ? cause.message : [earlier, cause.message].flat(),
    );
  }
  return map;
}

function createHint(
  name: string,
  outline: Outline,
  failure: Failure,
  cause: Cause | undefined,
  depth: number,
): unknown {
  const { types, propertyNames } = outline;
  if (types.has('array')) return createListHint(name, outline.item(), failure, cause, depth);
  // OData has the text of a message in its `value`.
  if (name === 'message' && propertyNames.has('value'))
    return new ObjectHint({ value: chooseScalar(name, outline, failure, cause) });
  if (propertyNames.size > 0)
    return depth < MAX_DEPTH ? createObjectHint(outline, failure, cause, depth + 1) : undefined;
  if (outline.isStructured)
    return !cause && LIST_NAME.test(name) ? createMapHint(outline, failure) : undefined;
  return convertScalar(chooseScalar(name, outline, failure, cause), outline);
}

function createObjectHint(
  outline: Outline,
  failure: Failure,
  cause: Cause | undefined,
  depth: number,
): ObjectHint {
  const fields: JsonObject = {};
  for (const name of outline.propertyNames) {
    const property = outline.property(name);
    // A body may declare a list of messages for each field of the request.
    const own = failure.causes.filter((each) => each.path.length > 1 && toFieldName(each) === name);
    const isFieldList = own.length > 0 && property.item().types.has('string');
    const hint = isFieldList
      ? own.map(({ message }) => message)
      : createHint(normalizeName(name), property, failure, cause, depth);
    if (hint !== undefined) setOwn(fields, name, hint);
  }
  return new ObjectHint(fields);
}

/** Creates a hint that makes an error body agree with its status, and state its causes if known. */
export function createErrorHint(
  status: number,
  summary: string | undefined,
  violations: readonly Violation[],
  outline: Outline,
): unknown {
  const errors = summary === undefined ? [] : violations.filter(isError).slice(0, MAX_CAUSES);
  const causes = errors.map(
    (error): Cause => ({
      path: error.rule === 'security' ? [] : error.path,
      message: error.rule === 'required' ? 'is required' : describeMismatch(error),
      rule: error.rule,
    }),
  );
  if (causes.length === 0)
    causes.push({ path: [], message: summary ?? statuses.message[status] ?? '' });
  return createHint('error', outline, { status, summary, causes }, undefined, 0);
}
