// The values of a row that has just been made: it has no past, and nothing that nobody wrote.
import { asObject, getOwn, isObject, setOwn } from '../../base/json.ts';
import { snakeCase } from '../../base/names.ts';
import type { Outline } from '../../core/schema/outline.ts';
import type { Row } from './collection.ts';
import { fits } from './present.ts';
import { formatTime, isCreatedAt, isUpdatedAt } from './times.ts';

/** One property of a new row. */
export interface Slot {
  name: string;
  outline: Outline;
  isRequired: boolean;
  /** Whether a client can give the value. If it has not, the server does not make one up. */
  isClients: boolean;
  /** A realistic value, for where only the server knows what belongs there. */
  generated: unknown;
  /** The values that requests name, where the property itself has no enum. */
  options?: unknown[];
  /** What the property is in the example of a create's answer. */
  example?: unknown;
  /** What the row is, such as `file`. */
  noun?: string;
}

const COUNT_NAME =
  /(^|_)(count|total|size|views|likes|balance|usage|used|attempts|retries|progress)$|^(num|number_of|total|current)_/;
const STATUS_NAME = /(^|_)(status|state)$/;
const FIRST_STATUSES =
  /^(draft|new|created|open|opened|pending|todo|to_do|queued|active|enabled)$/i;
const READY_STATUSES = /^(ready|available|idle|running)$/i;
const LAST_STATUSES = /^(archived|deleted|removed|cancell?ed|expired|trashed)$/i;
/** An example of a create is often that of an old row, so only such a status is taken from it. */
const WAITING_STATUS = /^(idle|inactive|ready|off|\w+ing)$/i;
const USUALLY_TRUE = /^(is_)?(active|enabled|valid|visible)$/;
/** The server gives these their values when it makes the row. */
const IDENTITY_NAME =
  /^(node_id|uuid|guid|sid|gid|uid|arn|urn|etag|object|kind|type|resource_type|key|token|secret|code|number|slug|version|api_version)$|(^|_)(token|secret|(stream|api|access|license|public)_key|permalink_url|html_url|web_url)$/;
/**
 * The server gives these their values even where a client could: unique keys, and the row's
 * revision.
 */
const UNIQUE_NAME = /^(uid|uuid|guid|timestamp|etag|checksum|row_?version|sync_token)$/;
const AUTHOR_NAME = /^(owner|author|creator|created_by)$/;
const TEXT_NAME =
  /(^|_)(description|summary|bio|notes?|body|content|text|html|comments?|reason|message|error)$/;
const TIME_NAME = /_(at|on|date|time)$/;
const FUTURE_NAME = /expir|due|until|next/;

/** Prefers a status such as `draft` or `open`, and passes over placeholders. */
function chooseFirstOption(options: unknown[]): unknown {
  const usable = options.filter(
    (option) => option !== null && !/unspecified|unknown|^$/i.test(String(option)),
  );
  const find = (words: RegExp): unknown => usable.find((option) => words.test(String(option)));
  return find(FIRST_STATUSES) ?? find(READY_STATUSES) ?? usable[0] ?? options[0];
}

function chooseEmptyText({ name, outline, isClients }: Slot, now: number): unknown {
  const words = snakeCase(name);
  const isTime = TIME_NAME.test(words) || /date|time/.test(outline.find('format') ?? '');
  if (isTime) return FUTURE_NAME.test(words) ? undefined : formatTime(now, outline);
  return (isClients || TEXT_NAME.test(words)) && !/(^|_)id$/.test(words) ? '' : undefined;
}

/** Lists the values to try for a property, the best first. Undefined leaves it out. */
function listBlanks(slot: Slot, now: number): unknown[] {
  const { name, outline, isClients, generated } = slot;
  const { types } = outline;
  const words = snakeCase(name);
  const options = outline.find('enum') ?? slot.options;
  const isServers = !isClients && (slot.isRequired || outline.find('readOnly') === true);

  // A row is updated when it is made, but it has not been edited.
  if (/edited/.test(words) && isUpdatedAt(name) && !slot.isRequired) return [null];
  if (isCreatedAt(name) || isUpdatedAt(name)) return [formatTime(now, outline), false];
  const constant =
    outline.find('const') ??
    (options?.length === 1 && !slot.options && !types.has('boolean') ? options[0] : undefined);
  const ownType = words === 'type' ? options?.find((option) => option === slot.noun) : undefined;
  const declared = [outline.find('default'), constant, ownType];
  if (STATUS_NAME.test(words) && types.has('string')) {
    const hasOnlyEnds = options?.every((option) => LAST_STATUSES.test(String(option)));
    if (hasOnlyEnds && !slot.isRequired) return declared;
    return [
      ...declared,
      // A client waits until its resource has been provisioned.
      words === 'provisioning_state' ? 'Succeeded' : undefined,
      WAITING_STATUS.test(String(slot.example)) ? slot.example : undefined,
      options ? chooseFirstOption(options) : outline.find('examples')?.[0],
      'active',
    ];
  }
  if (types.has('array')) return [...declared, []];
  if (types.has('boolean')) return [...declared, USUALLY_TRUE.test(words)];
  const isNumber = types.has('integer') || types.has('number');
  if (isNumber && COUNT_NAME.test(words) && !/^(max|min)/.test(words)) return [...declared, 0];
  // Some rows keep their timestamps in an object of their own.
  if (
    !isClients &&
    /^(timestamps?|dates|times|system_data|meta)$/.test(words) &&
    [...outline.propertyNames].some(isCreatedAt)
  )
    return [createBlankObject(outline, generated, false, now)];
  const isIdentity = IDENTITY_NAME.test(words) || AUTHOR_NAME.test(words);
  if ((isIdentity && !isClients) || (UNIQUE_NAME.test(words) && !fits(outline, null)))
    return [...declared, words === 'version' ? 1 : undefined, generated];

  // A schema with properties and no type lets null pass, but does not mean to.
  const isUntyped = outline.members.every(({ rules }) => !rules.type && !rules.nullable);
  const mayBeNull = types.size > 0 ? !isUntyped : slot.isRequired;
  const nothing = [...declared, mayBeNull ? null : undefined];
  if (!slot.isRequired && !isServers) return nothing;
  const isId = /(^|_)(id|uuid|number)$/.test(words);
  if (options) return slot.isRequired ? [...nothing, chooseFirstOption(options)] : nothing;
  if (isNumber && !TIME_NAME.test(words)) return [...nothing, isId ? generated : 0, generated];
  if (types.has('object') && !types.has('string'))
    return [...nothing, createBlankObject(outline, generated, isClients, now)];
  const isTime = /date/.test(outline.find('format') ?? '');
  // An event that has not happened has no time.
  const isEvent =
    (TIME_NAME.test(words) || /(^|_)last_/.test(words) || (isTime && /ed$/.test(words))) &&
    !FUTURE_NAME.test(words);
  return isEvent && !slot.isRequired
    ? nothing
    : [...nothing, chooseEmptyText(slot, now), generated];
}

/** Returns the value that a property has in a new row, or undefined if it is absent. */
export function createBlank(slot: Slot, now: number): unknown {
  const isValid = (value: unknown): boolean =>
    value !== undefined && (isObject(value) || fits(slot.outline, value));
  return listBlanks(slot, now).find(isValid);
}

function createBlankObject(
  outline: Outline,
  generated: unknown,
  isClients: boolean,
  now: number,
): Row {
  const object: Row = {};
  // The generated value ends where a schema refers to itself.
  if (!isObject(generated)) return object;
  for (const name of outline.propertyNames) {
    const slot = {
      name,
      outline: outline.property(name),
      isRequired: outline.requires(name),
      isClients,
      generated: getOwn(asObject(generated), name),
    };
    const value = createBlank(slot, now);
    if (value !== undefined) setOwn(object, name, value);
  }
  return object;
}
