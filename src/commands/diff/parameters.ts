import type { Operation, Parameter, Serialization } from '../../core/contract/model.ts';
import { toPlainName } from '../../core/contract/path-parameters.ts';
import { getPathTemplate } from '../../core/contract/router.ts';
import { bodyKind, mediaEssence } from '../../core/http/media-type.ts';
import { getOutline, type Outline } from '../../core/schema/outline.ts';
import {
  checkParameters,
  readHeaderValue,
  toHeaderCarriers,
} from '../../core/validation/parameters.ts';
import { formatPath, Violations } from '../../core/validation/violation.ts';
import { mapPair, type Pair } from './change.ts';
import { judgeEffect, type MessageContext, observe, type Traffic } from './observation.ts';
import { comparePart } from './schema-changes.ts';

/** A path parameter is known by its position, because its name is never sent. */
function getKey({ in: place, name }: Parameter, operation: Operation): string {
  if (place === 'path') {
    const names = [...getPathTemplate(operation).matchAll(/\{([^{}]*)\}/g)].map(
      ([, found]) => found,
    );
    const position = names.indexOf(toPlainName(name));
    return `path ${position < 0 ? name : position}`;
  }
  if (place === 'querystring') return place;
  return `${place} ${place === 'header' ? name.toLowerCase() : name}`;
}

/** Says how a value is written, as far as that makes a difference for values of these types. */
export function describeStyle(
  { style, explode, inner }: Serialization,
  types: Outline['types'],
): string {
  const isObject = types.has('object');
  if (!isObject && !types.has('array'))
    return style === 'label' || style === 'matrix' ? `the ${style} style` : 'plain text';
  if (style === 'deepObject') return 'the deepObject style';
  const isExploded = explode && (isObject || style !== 'simple');
  // Exploded, all styles of a query repeat the name.
  const name = isExploded && style.endsWith('Delimited') ? 'form' : style;
  const items = inner ? ` of lists in the ${inner.style} style` : '';
  return `the ${name} style${isExploded ? ', exploded' : ''}${items}`;
}

/** The types that both sides allow. For the others, the change of type says it all. */
export function findSharedTypes(outlines: Pair<Outline>): Outline['types'] {
  return new Set([...outlines.old.types].filter((type) => outlines.new.types.has(type)));
}

function readValue(
  parameter: Parameter,
  context: MessageContext,
  { input, reply }: Traffic,
): unknown {
  if (context.use.side === 'request') return input?.parameters.get(parameter);
  return readHeaderValue(parameter, reply.headers);
}

const describe = ({ in: place, name }: Parameter): string => formatPath([place, name]);

function compareKept(context: MessageContext, parameters: Pair<Parameter>): void {
  const { flow } = context;
  const { old, new: now } = parameters;
  const common = { subject: describe(now), sources: mapPair(parameters, ({ source }) => source) };
  const read = (traffic: Traffic): unknown => readValue(old, context, traffic);
  if (old.required !== now.required) {
    observe(context, {
      ...common,
      rule: 'required',
      level: judgeEffect(now.required ? 'narrows' : 'widens', flow),
      phrase: now.required ? 'is now required' : 'is no longer required',
      detail: now.required,
      affects: (traffic) => old.required || read(traffic) === undefined,
    });
  }
  if (old.allowEmptyValue !== now.allowEmptyValue) {
    observe(context, {
      ...common,
      rule: 'parameter',
      level: judgeEffect(now.allowEmptyValue ? 'widens' : 'narrows', flow),
      phrase: now.allowEmptyValue ? 'may now be empty' : 'may no longer be empty',
      detail: ['allowEmptyValue', now.allowEmptyValue],
      affects: (traffic) => read(traffic) === '',
    });
  }
  if (now.deprecated && !old.deprecated) {
    observe(context, { ...common, rule: 'deprecated', level: 'safe', phrase: 'is now deprecated' });
  }
  const types = findSharedTypes(mapPair(parameters, ({ schema }) => getOutline(schema)));
  const styles = mapPair(parameters, (parameter) =>
    parameter.mediaType && bodyKind(parameter.mediaType) !== 'text'
      ? mediaEssence(parameter.mediaType)
      : describeStyle(parameter, types),
  );
  if (styles.old !== styles.new) {
    observe(context, {
      ...common,
      rule: 'style',
      level: 'breaking',
      phrase: `is now written as ${styles.new}, where it was ${styles.old}`,
      detail: styles,
      affects: (traffic) => read(traffic) !== undefined,
    });
  }
  comparePart(context, {
    path: [now.in, now.name],
    schemas: mapPair(parameters, ({ schema }) => schema),
    source: now.source,
    format: bodyKind(now.mediaType ?? 'text/plain') === 'json' ? 'json' : 'text',
    read,
  });
}

/** Compares the parameters of a request, or the headers of a response. */
export function compareParameters(
  context: MessageContext,
  lists: Pair<readonly Parameter[]>,
): void {
  const { flow, operations } = context;
  const before = new Map(
    lists.old.map((parameter) => [getKey(parameter, operations.old), parameter]),
  );
  const after = new Map(
    lists.new.map((parameter) => [getKey(parameter, operations.new), parameter]),
  );
  for (const [key, old] of before) {
    const now = after.get(key);
    if (now) compareKept(context, { old, new: now });
    // The path has its parameters whether or not they are declared.
    if (now || old.in === 'path') continue;
    observe(context, {
      rule: 'parameter',
      level: old.required && flow === 'response' ? 'breaking' : 'warning',
      subject: describe(old),
      phrase: 'was removed',
      detail: 'removed',
      sources: { old: old.source },
      affects: (traffic) => readValue(old, context, traffic) !== undefined,
    });
  }
  for (const [key, added] of after) {
    if (before.has(key) || added.in === 'path') continue;
    observe(context, {
      rule: added.required ? 'required' : 'parameter',
      level: judgeEffect(added.required ? 'narrows' : 'none', flow),
      subject: describe(added),
      phrase: added.required ? 'was added, and is required' : 'was added',
      detail: 'added',
      sources: { new: added.source },
      affects: (traffic) => !isSent(added, traffic),
    });
  }
}

/** Clients may have sent a parameter before the spec had it. */
function isSent(parameter: Parameter, { request, input }: Traffic): boolean {
  if (!request || !input) return false;
  const carriers = {
    ...toHeaderCarriers(request.headers),
    query: input.query,
    queryText: request.query,
  };
  return checkParameters([parameter], carriers, new Set(), new Violations('request')).size > 0;
}
