import { MappingError } from '../../../base/fields.ts';
import type { StubFormat } from './format.ts';
import { wireMock } from './wiremock/format.ts';

/** A file goes to the first format that detects it. WireMock's takes any file, so it is last. */
export const FORMATS: StubFormat[] = [wireMock];

/** The format of a stored row that names none. */
export const DEFAULT_FORMAT = wireMock;

export function detectFormat(document: unknown): StubFormat {
  return FORMATS.find((format) => format.detect(document)) ?? DEFAULT_FORMAT;
}

export function getFormat(name = DEFAULT_FORMAT.name): StubFormat {
  const format = FORMATS.find((known) => known.name === name);
  if (!format) throw new MappingError([], `This version has no stub format named "${name}"`);
  return format;
}
