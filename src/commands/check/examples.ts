import { childSource, describeSource, type Source } from '../../base/source.ts';
import { coerce } from '../../core/codecs/coerce.ts';
import type {
  Example,
  Media,
  Operation,
  Parameter,
  ResponseSpec,
} from '../../core/contract/model.ts';
import { bodyKind } from '../../core/http/media-type.ts';
import { findSchemaErrors } from '../../core/schema/errors.ts';
import { getOutline } from '../../core/schema/outline.ts';
import type { Schema, Side } from '../../core/schema/schema.ts';
import { accepts } from '../../core/schema/validator.ts';
import { describeMismatch, formatPath } from '../../core/validation/violation.ts';

export interface SpecProblem {
  rule?: 'spec' | 'example';
  severity: 'error' | 'warning';
  source: Source;
  message: string;
}

/** A parameter, a header or a body: whatever has a schema and examples. */
type Part = Parameter | Media;

const MAX_ERRORS_PER_EXAMPLE = 5;

function validateExample(
  { value, source, name }: Example,
  schema: Schema,
  side: Side,
  noun = 'example',
): SpecProblem[] {
  const subject = name === undefined ? `The ${noun}` : `The ${noun} "${name}"`;
  const errors = findSchemaErrors(schema, value, side, []);
  const hiddenCount = errors.length - MAX_ERRORS_PER_EXAMPLE;
  return errors.slice(0, MAX_ERRORS_PER_EXAMPLE).map((error, i) => {
    const isLastShown = hiddenCount > 0 && i === MAX_ERRORS_PER_EXAMPLE - 1;
    const more = isLastShown ? ` Further errors in it: ${hiddenCount}.` : '';
    const place = error.path.length > 0 ? ` at ${formatPath(error.path)}` : '';
    const detail = `${describeMismatch(error)} (${describeSource(error.source)})`;
    return {
      rule: 'example',
      severity: 'error',
      source: childSource(source, ...error.path),
      message: `${subject} breaks its schema${place}: ${detail}.${more}`,
    };
  });
}

/** Outside JSON, a string example is the serialized body, which the schema does not describe. */
const isSerializedBody = (part: Part, { value }: Example): boolean =>
  'type' in part && typeof value === 'string' && bodyKind(part.type) !== 'json';

/** A parameter travels as text, so `5` is a fine example of a string, and `"5"` of an integer. */
function isValidAsText({ value }: Example, schema: Schema, side: Side): boolean {
  if (typeof value === 'object') return false;
  const text = String(value);
  return accepts(schema, text, side) || accepts(schema, coerce(text, getOutline(schema)), side);
}

/** A request example may be invalid on purpose, to select the error response of the same name. */
function selectsErrorResponse({ name }: Example, responses: ResponseSpec[]): boolean {
  if (name === undefined) return false;
  return responses
    .filter(({ status }) => /^[45]/.test(status))
    .flatMap(({ content }) => content)
    .some((media) => media.examples.some((example) => example.name === name));
}

export function listParts(operation: Operation): Record<Side, Part[]> {
  const { parameters, body, responses } = operation.details();
  return {
    request: [...parameters, ...(body?.content ?? [])],
    response: [
      ...responses.flatMap(({ headers }) => headers),
      ...responses.flatMap(({ content }) => content),
    ],
  };
}

/** Validates the examples of an operation's parameters, headers and bodies. */
export function checkOperationExamples(operation: Operation): SpecProblem[] {
  const { responses } = operation.details();
  const parts = listParts(operation);
  const problems: SpecProblem[] = [];
  for (const side of ['request', 'response'] as const) {
    for (const part of parts[side]) {
      const { schema, examples } = part;
      if (!schema) continue;
      for (const example of examples) {
        if (side === 'request' && selectsErrorResponse(example, responses)) continue;
        if (isSerializedBody(part, example)) continue;
        if ('in' in part && isValidAsText(example, schema, side)) continue;
        problems.push(...validateExample(example, schema, side));
      }
    }
  }
  return problems;
}

/** Validates a schema's own examples and its default. An invalid default is only a warning. */
export function checkSchemaExamples(schema: Schema): SpecProblem[] {
  const { examples = [], exampleKeys = [], default: defaultValue } = schema.rules;
  const validate = (value: unknown, keys: string[], noun: string): SpecProblem[] => {
    // A schema may serve both requests and responses, and its example need suit only one of them.
    if (accepts(schema, value, 'request')) return [];
    const source = childSource(schema.source, ...keys);
    return validateExample({ value, source }, schema, 'response', noun);
  };
  const defaultProblems =
    defaultValue === undefined ? [] : validate(defaultValue, ['default'], 'default');
  return [
    ...examples.flatMap((value, i) => validate(value, exampleKeys[i] ?? [], 'example')),
    ...defaultProblems.map((problem) => ({ ...problem, severity: 'warning' as const })),
  ];
}
