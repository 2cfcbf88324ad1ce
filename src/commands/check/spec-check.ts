import { childSource, describeSource, type Source } from '../../base/source.ts';
import { coerce } from '../../core/codecs/coerce.ts';
import { type Contract, loadContract } from '../../core/contract/load.ts';
import type { Example, Media, Operation } from '../../core/contract/model.ts';
import { bodyKind } from '../../core/http/media-type.ts';
import type { HeaderList } from '../../core/http/message.ts';
import { findSchemaErrors } from '../../core/schema/errors.ts';
import { getOutline } from '../../core/schema/outline.ts';
import {
  describeUncheckedPattern,
  noteUncheckedPatterns,
} from '../../core/schema/regex/guarded-regex.ts';
import { Schema, type Side } from '../../core/schema/schema.ts';
import { accepts } from '../../core/schema/validator.ts';
import { describeMismatch, formatPath } from '../../core/validation/violation.ts';
import { findStructuralErrors } from './structure.ts';

export interface SpecProblem {
  rule?: 'spec' | 'example';
  severity: 'error' | 'warning';
  source: Source;
  message: string;
}

const MAX_PER_EXAMPLE = 5;

/** Faults that lose no check. Any other that the loader works around is an error here. */
const HARMLESS = /is given twice|has no operations/;

function exampleFaults(
  { value, source, name }: Example,
  schema: Schema,
  side: Side,
  noun = 'example',
): SpecProblem[] {
  return findSchemaErrors(schema, value, side, [])
    .slice(0, MAX_PER_EXAMPLE)
    .map((fault) => {
      const place = fault.path.length > 0 ? ` at ${formatPath(fault.path)}` : '';
      const subject = `The ${noun}${name === undefined ? '' : ` "${name}"`}`;
      const message = `${subject} breaks its schema${place}: ${describeMismatch(fault)} (${describeSource(fault.source)}).`;
      return {
        rule: 'example',
        severity: 'error',
        source: childSource(source, ...fault.path),
        message,
      };
    });
}

/** Text in a type other than JSON is the body as it is sent, which its schema does not describe. */
const isWrittenOut = ({ type }: Media, { value }: Example): boolean =>
  typeof value === 'string' && bodyKind(type) !== 'json';

function operationFaults(operation: Operation, schemas: Set<Schema>): SpecProblem[] {
  const { parameters, body, responses } = operation.details();
  const faults: SpecProblem[] = [];
  const sides = {
    request: [parameters, body?.content ?? []],
    response: [
      responses.flatMap(({ headers }) => headers),
      responses.flatMap(({ content }) => content),
    ],
  };
  for (const side of ['request', 'response'] as const) {
    for (const holder of sides[side].flat()) {
      const { schema, examples } = holder;
      if ('itemSchema' in holder && holder.itemSchema) schemas.add(holder.itemSchema);
      if (!schema) continue;
      schemas.add(schema);
      // A request example may be wrong on purpose, to pick the error response of the same name.
      const showsError = ({ name }: Example): boolean =>
        side === 'request' &&
        name !== undefined &&
        responses.some(
          ({ status, content }) =>
            /^[45]/.test(status) &&
            content.some((media) => media.examples.some((other) => other.name === name)),
        );
      for (const example of examples.filter(
        (candidate) =>
          !showsError(candidate) && !('type' in holder && isWrittenOut(holder, candidate)),
      )) {
        const isAsText =
          'in' in holder &&
          typeof example.value !== 'object' &&
          [String(example.value), coerce(String(example.value), getOutline(schema))].some((value) =>
            accepts(schema, value, side),
          );
        if (!isAsText) faults.push(...exampleFaults(example, schema, side));
      }
    }
  }
  for (const [, name] of operation.path.matchAll(/\{([^{}?&#]+)\}/g)) {
    if (parameters.some((parameter) => parameter.in === 'path' && parameter.name === name))
      continue;
    faults.push({
      severity: 'error',
      source: operation.source,
      message: `${operation.name} does not declare its path parameter {${name}}.`,
    });
  }
  if (responses.length === 0)
    faults.push({
      severity: 'warning',
      source: operation.source,
      message: `${operation.name} has no response to mock.`,
    });
  return faults;
}

function childrenOf(value: unknown): Schema[] {
  if (value instanceof Schema) return [value];
  return value instanceof Map || Array.isArray(value)
    ? [...value.values()].flatMap(childrenOf)
    : [];
}

function schemaFaults(schema: Schema): SpecProblem[] {
  const { examples = [], exampleKeys = [], default: usual } = schema.rules;
  // A schema may serve both sides, and its example need suit only one.
  const faultsOf = (value: unknown, keys: string[], noun: string): SpecProblem[] =>
    accepts(schema, value, 'request')
      ? []
      : exampleFaults(
          { value, source: childSource(schema.source, ...keys) },
          schema,
          'response',
          noun,
        );
  const ofDefault = usual === undefined ? [] : faultsOf(usual, ['default'], 'default');
  return [
    ...examples.flatMap((value, i) => faultsOf(value, exampleKeys[i] ?? [], 'example')),
    ...ofDefault.map((fault) => ({ ...fault, severity: 'warning' as const })),
  ];
}

function repeatedIds(operations: Operation[]): SpecProblem[] {
  const first = new Map(
    operations.toReversed().map((operation) => [operation.operationId, operation]),
  );
  return operations.flatMap((operation) => {
    const { operationId, source } = operation;
    const other = operationId === undefined ? operation : (first.get(operationId) as Operation);
    return other === operation
      ? []
      : [
          {
            severity: 'error',
            source,
            message: `The operationId "${operationId}" is also used by ${other.name}.`,
          },
        ];
  });
}

/** Reads every part of the specs, which serving does only on demand, and gives their faults in the order of their lines. */
export async function checkSpecs(
  specs: string[],
  headers: HeaderList,
): Promise<{ contract: Contract; faults: SpecProblem[] }> {
  const faults: SpecProblem[] = [];
  const warn = (source: Source, message: string) =>
    faults.push({ severity: HARMLESS.test(message) ? 'warning' : 'error', source, message });
  const contract = await loadContract(specs, { headers, warn, isThorough: true });
  const schemas = new Set(contract.apis.flatMap((api) => api.schemas()));
  for (const { operations } of contract.apis) faults.push(...repeatedIds(operations));
  const collect = (source: Source, check: () => SpecProblem[]): void => {
    const found = noteUncheckedPatterns(check, (pattern) => {
      const message = `An example is not checked: ${describeUncheckedPattern(pattern)}.`;
      faults.push({ rule: 'example', severity: 'warning', source, message });
    });
    faults.push(...found);
  };
  for (const operation of contract.operations)
    collect(operation.source, () => operationFaults(operation, schemas));
  for (const schema of schemas) {
    for (const child of Object.values(schema.rules).flatMap(childrenOf)) schemas.add(child);
    collect(schema.source, () => schemaFaults(schema));
  }
  const isKnown = ({ file, pointer }: Source): boolean =>
    faults.some(
      ({ source }) => source.file === file && `${source.pointer}/`.startsWith(`${pointer}/`),
    );
  for (const root of contract.roots) {
    const structural = (await findStructuralErrors(root)).filter(
      ({ source }) => source.pointer === '' || !isKnown(source),
    );
    faults.push(...structural.map((fault) => ({ ...fault, severity: 'error' as const })));
  }
  const distinct = [
    ...new Map(
      faults.map((fault) => [`${describeSource(fault.source)} ${fault.message}`, fault]),
    ).values(),
  ];
  const lineOf = ({ source }: SpecProblem): number => source.file.lineOf(source.pointer) ?? 0;
  return {
    contract,
    faults: distinct.sort(
      (a, b) => a.source.file.name.localeCompare(b.source.file.name) || lineOf(a) - lineOf(b),
    ),
  };
}
