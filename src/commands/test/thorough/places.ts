// The inputs of a request that a case can change, one at a time.
import { asObject, getOwn, isObject } from '../../../base/json.ts';
import type { Source } from '../../../base/source.ts';
import { describesFile } from '../../../core/codecs/form-fields.ts';
import type { Parameter } from '../../../core/contract/model.ts';
import { getGenerator } from '../../../core/generate/generate.ts';
import { sampleParameter } from '../../../core/replies/sample-request.ts';
import { getOutline, type Outline } from '../../../core/schema/outline.ts';
import { formatPath } from '../../../core/validation/violation.ts';
import { isFramingHeader } from '../path-templates.ts';
import type { Plan } from '../planner.ts';

export interface Place {
  /** Such as `query.limit` or `body.address.city`. */
  label: string;
  name: string;
  outline: Outline;
  isRequired: boolean;
  source: Source;
  /** Set for a parameter. */
  parameter?: Parameter;
  /** The keys that lead to a field of the body. */
  path: string[];
}

const MAX_DEPTH = 3;
/** The fields nearest to the top of a body come first, so these are the ones that are tried. */
const MAX_PLACES = 60;

function listFields(outline: Outline, path: string[], source: Source): Place[] {
  const fields = [...outline.propertyNames].map((name): Place => {
    const property = outline.property(name);
    return {
      label: formatPath(['body', ...path, name]),
      name,
      outline: property,
      isRequired: outline.requires(name),
      source: property.schemas[0]?.source ?? source,
      path: [...path, name],
    };
  });
  return fields.filter((field) => !field.outline.find('readOnly') && !describesFile(field.outline));
}

export function listPlaces({ operation, body }: Plan): Place[] {
  const places = operation
    .details()
    .parameters.filter((parameter) => !isFramingHeader(parameter))
    .map(
      (parameter): Place => ({
        label: formatPath([parameter.in, parameter.name]),
        name: parameter.name,
        outline: getOutline(parameter.schema),
        isRequired: parameter.required,
        source: parameter.source,
        parameter,
        path: [],
      }),
    );
  let level =
    body && isObject(body.value)
      ? listFields(getOutline(body.media.schema), [], body.media.source)
      : [];
  for (let depth = 0; depth < MAX_DEPTH && places.length < MAX_PLACES; depth++) {
    places.push(...level);
    level = level.flatMap(({ outline, path, source }) => listFields(outline, path, source));
  }
  return places.slice(0, MAX_PLACES);
}

export const readPath = (value: unknown, path: readonly string[]): unknown =>
  path.reduce((inner, key) => getOwn(asObject(inner), key), value);

export const readPlace = ({ parameters, body }: Plan, { parameter, path }: Place): unknown =>
  parameter ? parameters.get(parameter) : readPath(body?.value, path);

/** Makes the simplest valid value of a schema. */
export function createPlainValue(outline: Outline, name: string): unknown {
  const [schema] = outline.schemas;
  return schema && getGenerator(schema, 'request', name)({ shape: 'minimal' }, 0);
}

export const samplePlace = ({ operation }: Plan, { parameter, outline, name }: Place): unknown =>
  parameter
    ? sampleParameter(operation, parameter, undefined)
    : (outline.find('examples')?.[0] ?? createPlainValue(outline, name));

/** An object that is not in the body yet starts with what it requires. */
function setField(
  object: unknown,
  outline: Outline,
  [key = '', ...rest]: string[],
  value: unknown,
): unknown {
  const { [key]: old, ...others } = asObject(object ?? createPlainValue(outline, ''));
  if (rest.length === 0 && value === undefined) return others;
  const changed = rest.length === 0 ? value : setField(old, outline.property(key), rest, value);
  return { ...asObject(object), ...others, [key]: changed };
}

/** Returns a copy of a request with another value at one place. Undefined leaves the input out. */
export function withValue(
  plan: Plan,
  { parameter, path }: Pick<Place, 'parameter' | 'path'>,
  value: unknown,
): Plan {
  const { body } = plan;
  if (!parameter)
    return {
      ...plan,
      body: body && {
        ...body,
        value: setField(body.value, getOutline(body.media.schema), path, value),
      },
    };
  const parameters = new Map(plan.parameters);
  if (value === undefined) parameters.delete(parameter);
  else parameters.set(parameter, value);
  return { ...plan, parameters };
}
