import { MappingError } from '../../../base/fields.ts';
import type { FileFormat, StubFormat } from './format.ts';
import { wireMock } from './wiremock/format.ts';

/** A file goes to the first format that detects it. WireMock's takes any file, so it is last. */
export const FORMATS: FileFormat[] = [wireMock];

/** The format of a stored row that names none. */
export const DEFAULT_FORMAT = wireMock;

/** Formats that are imported only when they are used. Their own loaders read their files. */
const loadedFormats = new Map<string, StubFormat>();

export function registerFormat(format: StubFormat): void {
  loadedFormats.set(format.name, format);
}

export function detectFormat(document: unknown): FileFormat {
  return FORMATS.find((format) => format.detect(document)) ?? DEFAULT_FORMAT;
}

export function getFormat(name = DEFAULT_FORMAT.name): StubFormat {
  const format = FORMATS.find((known) => known.name === name) ?? loadedFormats.get(name);
  if (!format) throw new MappingError([], `This version has no stub format named "${name}"`);
  return format;
}
