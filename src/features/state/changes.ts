import jsonPatch, { type Operation as PatchStep } from 'fast-json-patch';
import { asObject, getOwn, isObject, type JsonObject, setOwn } from '../../base/json.ts';
import { snakeCase } from '../../base/names.ts';
import { isoTime } from '../../core/generate/format-text.ts';
import { Problem } from '../../core/http/problem.ts';
import { findSchemaErrors, type SchemaError } from '../../core/schema/errors.ts';
import type { Outline } from '../../core/schema/outline.ts';
import { hiddenProperties } from '../../core/schema/visibility.ts';
import { describeViolation } from '../../core/validation/violation.ts';
import type { Row } from './collection.ts';
import type { Resource } from './infer.ts';
import { fits, present } from './present.ts';

const CREATED =
  /^(created|creation|inserted|added)(_(at|on|date|time|timestamp))?$|^(date|time)_created$|^create_time$/;
const UPDATED =
  /^(last_)?(updated|modified)(_(at|on|date|time|timestamp))?$|^(date|time)_(updated|modified)$|^update_time$/;

const propertiesOf = ({ views }: Resource): [string, Outline][] =>
  views.flatMap((view) =>
    [...view.propertyNames].map((name): [string, Outline] => [name, view.property(name)]),
  );

export const isTimeOfChange = (name: string): boolean => UPDATED.test(snakeCase(name));

export function hiddenIn({ views }: Resource, side: 'request' | 'response'): Set<string> {
  return new Set(
    views.flatMap(({ schemas }) =>
      schemas.flatMap((schema) => [...hiddenProperties(schema, side)]),
    ),
  );
}

/** The present time for each property that holds such a time, in the form that it has. */
function timestamps(resource: Resource, names: RegExp): Row {
  const now = Date.now();
  const entries = propertiesOf(resource).flatMap(([name, outline]) => {
    const seconds = Number(outline.find('examples')?.[0]) > 1e11 ? now : Math.floor(now / 1000);
    const value = names.test(snakeCase(name))
      ? [new Date(now).toISOString(), isoTime(now), isoTime(now).slice(0, 10), seconds].find(
          (form) => fits(outline, form),
        )
      : undefined;
    return value === undefined ? [] : [[name, value]];
  });
  return Object.fromEntries(entries);
}

function defaultsOf(resource: Resource, sentAs: Outline): Row {
  const all = [
    ...propertiesOf(resource),
    ...[...sentAs.propertyNames].map((name): [string, Outline] => [name, sentAs.property(name)]),
  ];
  return Object.fromEntries(
    all
      .map(([name, outline]) => [name, outline.find('default')])
      .filter(([, value]) => value !== undefined),
  );
}

export function without(row: Row, names: ReadonlySet<string>): Row {
  return Object.fromEntries(Object.entries(row).filter(([name]) => !names.has(name)));
}

/** The row to keep: as each view shows it, so that list and detail agree, and with the keys that place it. */
function settle(resource: Resource, row: Row, keys: Row): Row {
  const shown = resource.views
    .toReversed()
    .map((view) => present({ ...row, ...keys }, view, resource));
  return { ...Object.fromEntries(shown.flatMap(Object.entries)), ...keys };
}

/** What only the server may set, and what the row has of the keys that place it. */
function serverFieldsOf(resource: Resource, row: Row): Row {
  const readOnly = hiddenIn(resource, 'request');
  const scopeKeys = resource.bindings.flatMap(({ scopes }) => scopes.map(({ key }) => key));
  return Object.fromEntries(
    Object.entries(row).filter(
      ([name]) => readOnly.has(name) || scopeKeys.includes(name) || CREATED.test(snakeCase(name)),
    ),
  );
}

/** `invented` has a value for every property. Of those, only what the server would set is taken. */
export function createdRow(
  resource: Resource,
  sent: Row,
  sentAs: Outline,
  keys: Row,
  invented: Row,
): Row {
  const readOnly = hiddenIn(resource, 'request');
  const isRequired = (name: string): boolean =>
    resource.views.some(({ members }) =>
      members.some(({ rules }) => rules.required?.includes(name)),
    );
  const own = Object.entries(invented).filter(
    ([name]) => readOnly.has(name) || (resource.references.has(name) && isRequired(name)),
  );
  const times = { ...timestamps(resource, CREATED), ...timestamps(resource, UPDATED) };
  return settle(
    resource,
    {
      ...Object.fromEntries(own),
      ...defaultsOf(resource, sentAs),
      ...times,
      ...without(sent, readOnly),
    },
    keys,
  );
}

/** Defaults come back in a replacement, which has a `sentAs`, but not in the result of a patch. */
export function replacedRow(
  resource: Resource,
  old: Row,
  sent: Row,
  sentAs: Outline | undefined,
  keys: Row,
): Row {
  const kept = serverFieldsOf(resource, old);
  const row = {
    ...(sentAs && defaultsOf(resource, sentAs)),
    ...kept,
    ...without(sent, hiddenIn(resource, 'request')),
    ...timestamps(resource, UPDATED),
  };
  const hidden = Object.entries(kept).filter(
    ([name]) => !resource.views.some(({ propertyNames }) => propertyNames.has(name)),
  );
  return settle(resource, row, { ...Object.fromEntries(hidden), ...keys });
}

/** RFC 7396, except that null stays where it is a value that the schema allows and `keepsNull` is set. */
export function mergePatch(
  target: unknown,
  patch: unknown,
  outline: Outline,
  keepsNull: boolean,
): unknown {
  if (!isObject(patch)) return patch;
  const result: JsonObject = { ...asObject(target) };
  for (const [name, value] of Object.entries(patch)) {
    if (value === null && !(keepsNull && fits(outline.property(name), null))) delete result[name];
    else
      setOwn(
        result,
        name,
        mergePatch(getOwn(result, name), value, outline.property(name), keepsNull),
      );
  }
  return result;
}

/** RFC 6902. */
export function applyJsonPatch(row: Row, steps: unknown[]): Row {
  try {
    return asObject(
      jsonPatch.applyPatch(structuredClone(row), steps as PatchStep[], true).newDocument,
    );
  } catch (error) {
    const { name, message, index } = error as Error & { index?: number };
    const code = name === 'TEST_OPERATION_FAILED' ? 'CONFLICT' : 'UNPROCESSABLE_ENTITY';
    throw new Problem(
      code,
      `Step ${(index ?? 0) + 1} of the patch, at ${asObject(steps[index ?? 0]).path}, failed: ${message.split('\n')[0]}.`,
    );
  }
}

/** No schema describes what a patch leaves behind, so a patch that breaks the row is refused here. */
export function refuseIfBroken(
  { views: [view] }: Resource,
  old: Row,
  patched: Row,
  sentAs: Outline,
): void {
  // A field that the request's own schema lists may have another form there, such as an id for an object.
  const isJudged = ({ rule, path }: SchemaError): boolean =>
    rule === 'required'
      ? path.length === 2
      : rule !== 'additionalProperties' && !sentAs.propertyNames.has(String(path[1]));
  const faultsOf = (row: Row): string[] =>
    (view?.schemas ?? [])
      .flatMap((schema) => findSchemaErrors(schema, row, 'request', ['body']))
      .filter(isJudged)
      .map((fault) => describeViolation({ ...fault, side: 'request' }));
  const before = faultsOf(old);
  const fault = faultsOf(patched).find((message) => !before.includes(message));
  if (fault) throw new Problem('UNPROCESSABLE_ENTITY', `The patch would break the item: ${fault}`);
}
