import { setOwn } from '../../base/json.ts';
import { snakeCase } from '../../base/names.ts';
import { toIsoTime } from '../../core/generate/format-text.ts';
import type { Outline } from '../../core/schema/outline.ts';
import { hiddenProperties } from '../../core/schema/visibility.ts';
import { filterFields, type Row } from './collection.ts';
import { isRequired } from './envelope.ts';
import { fits, present } from './present.ts';
import { findProperty, listScopes, type Resource } from './resource.ts';

const CREATED_AT =
  /^(created|creation|inserted|added)(_(at|on|date|time|timestamp))?$|^(date|time)_created$|^create_time$/;
const UPDATED_AT =
  /^(last_)?(updated|modified)(_(at|on|date|time|timestamp))?$|^(date|time)_(updated|modified)$|^update_time$/;

/** As seconds this would be after the year 5000, so a larger timestamp counts milliseconds. */
const MAX_EPOCH_SECONDS = 1e11;

const listProperties = (outlines: Outline[]): [string, Outline][] =>
  outlines.flatMap((outline) =>
    [...outline.propertyNames].map((name): [string, Outline] => [name, outline.property(name)]),
  );

export const isUpdatedAt = (name: string): boolean => UPDATED_AT.test(snakeCase(name));

export function getReadOnlyNames({ views }: Resource): Set<string> {
  const schemas = views.flatMap((view) => view.schemas);
  return new Set(schemas.flatMap((schema) => [...hiddenProperties(schema, 'request')]));
}

/** Writes a time in the first form that the property allows. */
function formatTime(time: number, property: Outline): unknown {
  const countsMilliseconds = Number(property.find('examples')?.[0]) > MAX_EPOCH_SECONDS;
  const forms = [
    new Date(time).toISOString(),
    toIsoTime(time),
    toIsoTime(time).slice(0, 'YYYY-MM-DD'.length),
    countsMilliseconds ? time : Math.floor(time / 1000),
  ];
  return forms.find((form) => fits(property, form));
}

/** Gives the current time to each property whose name matches. */
function createTimestamps({ views }: Resource, namePattern: RegExp): Row {
  const now = Date.now();
  const timestamps: Row = {};
  for (const [name, property] of listProperties(views)) {
    if (!namePattern.test(snakeCase(name))) continue;
    const value = formatTime(now, property);
    if (value !== undefined) setOwn(timestamps, name, value);
  }
  return timestamps;
}

function collectDefaults({ views }: Resource, requestOutline: Outline): Row {
  const defaults: Row = {};
  for (const [name, property] of listProperties([...views, requestOutline])) {
    const value = property.find('default');
    if (value !== undefined) setOwn(defaults, name, value);
  }
  return defaults;
}

/** Stores a row as all its views show it, so that the list and the detail agree. */
function normalize(resource: Resource, row: Row, keys: Row): Row {
  // The most detailed view comes last, so that it wins.
  const shown = resource.views
    .toReversed()
    .map((view) => present({ ...row, ...keys }, view, resource));
  return { ...Object.fromEntries(shown.flatMap(Object.entries)), ...keys };
}

/**
 * Builds a new row from the fields that a client sent. `keys` has its id and its parents' ids.
 * `generated` has a value for every property, but only those that a server would set are used.
 */
export function buildNewRow(
  resource: Resource,
  sent: Row,
  requestOutline: Outline,
  keys: Row,
  generated: Row,
): Row {
  const readOnly = getReadOnlyNames(resource);
  const isRequiredReference = (name: string): boolean =>
    resource.references.has(name) && resource.views.some((view) => isRequired(view, name));
  const row = {
    ...filterFields(generated, (name) => readOnly.has(name) || isRequiredReference(name)),
    ...collectDefaults(resource, requestOutline),
    ...createTimestamps(resource, CREATED_AT),
    ...createTimestamps(resource, UPDATED_AT),
    ...filterFields(sent, (name) => !readOnly.has(name)),
  };
  return normalize(resource, row, keys);
}

/**
 * Builds the row that takes the place of `old`. A replacement gives `requestOutline`, and so gets
 * the defaults back. A patch does not, because it may remove a field.
 */
export function buildUpdatedRow(
  resource: Resource,
  old: Row,
  sent: Row,
  requestOutline: Outline | undefined,
  keys: Row,
): Row {
  const readOnly = getReadOnlyNames(resource);
  const scopeKeys = listScopes(resource).map(({ key }) => key);
  const serverFields = filterFields(
    old,
    (name) => readOnly.has(name) || scopeKeys.includes(name) || CREATED_AT.test(snakeCase(name)),
  );
  const row = {
    ...(requestOutline && collectDefaults(resource, requestOutline)),
    ...serverFields,
    ...filterFields(sent, (name) => !readOnly.has(name)),
    ...createTimestamps(resource, UPDATED_AT),
  };
  // Normalizing would drop what no view shows, such as the link to a parent.
  const unlisted = filterFields(serverFields, (name) => !findProperty(resource, name));
  return normalize(resource, row, { ...unlisted, ...keys });
}
