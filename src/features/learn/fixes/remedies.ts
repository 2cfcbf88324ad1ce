// Chooses the smallest fix for a violation, or says why it gets none.
import { wasAccepted } from '../call.ts';
import { CANNOT_PATCH, type Drift, getParent, type Remedy, TYPE_CONFLICT } from './fix.ts';
import { remedyMediaType, remedyParameter, remedyStatus } from './message-fixes.ts';
import { findParameter, getKeys } from './places.ts';
import { remedyMissing, remedyRequiredFlag, remedyUnknown } from './property-fixes.ts';
import { remedyBound, remedyEnum, remedyFormat, remedyNull } from './value-fixes.ts';

const NEVER_FIXED: Record<string, string> = {
  type: TYPE_CONFLICT,
  security: 'traffic never weakens the security of a spec',
  writeOnly: 'a writeOnly property in a response may be a leak',
  syntax: 'the body or the value is malformed',
  deprecated: 'only its authors know whether it is still deprecated',
};

function remedyRequired(drift: Drift): Remedy | string {
  const { side, path, source } = drift.violation;
  if (source && getKeys(drift).length > 0) return remedyMissing(drift, source);
  if (path[0] === 'body') {
    return side === 'request'
      ? remedyRequiredFlag(source, 'The body')
      : 'OpenAPI cannot say that a response may be empty';
  }
  return path[0] === 'path'
    ? CANNOT_PATCH
    : remedyRequiredFlag(findParameter(drift)?.source, JSON.stringify(path[1]));
}

export function findRemedy(drift: Drift): Remedy | string {
  const { violation, call, exchange } = drift;
  const { rule, side, source, foundKind, related = [] } = violation;
  if (side === 'request' && !wasAccepted(call)) return 'the API refused this request';
  const isOfPathType = ({ path, rule: broken }: typeof violation): boolean =>
    path[0] === 'path' && broken === 'type';
  if (!isOfPathType(violation) && exchange.violations.some(isOfPathType)) {
    return 'the path does not fit its parameters, so this may be another operation';
  }
  if (foundKind === 'null' && rule !== 'mediaType') return remedyNull(drift);
  if (Object.hasOwn(NEVER_FIXED, rule)) return NEVER_FIXED[rule] as string;
  if (related.length > 0)
    return 'it fits no branch of a union, and which one is meant is not certain';
  if (!source) return CANNOT_PATCH;
  if (/^(min|max|exclusive)/.test(rule)) return remedyBound(drift, source);
  switch (rule) {
    case 'required':
      return remedyRequired(drift);
    case 'enum':
      return remedyEnum(drift, source);
    case 'format':
      return remedyFormat(drift, source);
    case 'undocumentedProperty':
    case 'unevaluatedProperties':
      return remedyUnknown(drift, undefined);
    case 'additionalProperties':
      return remedyUnknown(drift, getParent(source));
    case 'undocumentedParameter':
      return remedyParameter(drift);
    case 'status':
      return remedyStatus(drift);
    case 'mediaType':
      return remedyMediaType(drift);
    default:
      return `no small change to "${rule}" would allow it`;
  }
}
