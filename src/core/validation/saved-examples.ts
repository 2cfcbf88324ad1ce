import { encodeUtf8 } from '../../base/bytes.ts';
import { getOwn, type JsonObject, tryParseJson } from '../../base/json.ts';
import { describeSource, type Source } from '../../base/source.ts';
import type { Contract } from '../contract/load.ts';
import type { Operation } from '../contract/model.ts';
import type { SavedExample } from '../contract/saved/model.ts';
import { isPlaceholder } from '../contract/saved/template.ts';
import { getHeader, type HeaderList } from '../http/message.ts';
import type { Path } from '../schema/schema-error.ts';
import { checkResponse } from './response.ts';
import { describeViolation, isError, type Violation } from './violation.ts';

/** A saved answer that breaks the spec. `source` is its place in the collection. */
export interface Mismatch {
  source: Source;
  message: string;
}

const MAX_MISMATCHES_PER_EXAMPLE = 5;

/** Finds the text that a violation is about. A body that is not JSON counts as one text. */
function findText([place, ...keys]: Path, headers: HeaderList, body: string): unknown {
  if (place === 'header') return getHeader(headers, String(keys[0]).toLowerCase());
  if (place !== 'body') return undefined;
  let value = tryParseJson(body);
  if (value === undefined) return body;
  for (const key of keys) {
    if (typeof value !== 'object' || value === null) return undefined;
    value = getOwn(value as JsonObject, String(key));
  }
  return value;
}

function findViolations(
  example: SavedExample,
  operation: Operation,
  keyNames: ReadonlySet<string>,
): Violation[] {
  const { status, contentType } = example;
  const sample = example.sample();
  const headers = contentType ? [...sample.headers, 'content-type', contentType] : sample.headers;
  const body = encodeUtf8(sample.body);
  const violations = checkResponse({ status, headers, body }, operation, {
    keyNames,
    maxBody: body.length,
  });

  // The value of a placeholder is known only when it is sent, and is checked then.
  const parts = [...example.body, ...example.headers.flatMap(([, value]) => value)];
  const hasPlaceholders = parts.some(isPlaceholder);
  const isAboutPlaceholder = ({ path }: { path: Path }): boolean => {
    const text = findText(path, headers, sample.body);
    return hasPlaceholders && typeof text === 'string' && text.includes('{{');
  };
  return violations
    .filter(isError)
    .filter((violation) => ![violation, ...(violation.related ?? [])].some(isAboutPlaceholder));
}

function checkExample(example: SavedExample, operation: Operation, contract: Contract): Mismatch[] {
  const { name, sources } = example;
  const subject = name === undefined ? 'A saved example' : `The saved example "${name}"`;
  const violations = findViolations(example, operation, contract.keyNames);
  const shown = violations.slice(0, MAX_MISMATCHES_PER_EXAMPLE);
  const hiddenCount = violations.length - shown.length;
  return shown.map((violation, i) => {
    const [place] = violation.path;
    const inSpec = describeSource(violation.source ?? operation.source);
    const detail = `${describeViolation(violation)} (${inSpec})`;
    const isLastShown = hiddenCount > 0 && i === shown.length - 1;
    const more = isLastShown ? ` Further errors in it: ${hiddenCount}.` : '';
    return {
      source: place === 'status' || place === 'header' ? sources[place] : sources.body,
      message: `${subject} breaks ${operation.name}: ${detail}.${more}`,
    };
  });
}

/** Validates the saved answers of the collections against the specs that were given with them. */
export function checkSavedExamples(contract: Contract): Mismatch[] {
  return contract.operations.flatMap((operation) => {
    const examples = operation.saved?.hasSpec ? operation.saved.examples : [];
    return examples.flatMap((example) => checkExample(example, operation, contract));
  });
}
