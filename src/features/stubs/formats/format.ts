import type { ResponseDefinition, StubDefinition } from '../definition.ts';
import type { RequestView } from '../matching/request-view.ts';
import type { StubFile } from '../stub-file.ts';
import type { StubRow } from '../tables.ts';
import type { TemplateDialect } from '../templates/render.ts';

/** One way of writing stubs. To add one, give it a folder here and register it in formats.ts. */
export interface StubFormat {
  /** The name is stored with each row, so it must never change. */
  name: string;
  /** Throws a MappingError, with a path inside the mapping, if the stub cannot be used. */
  compile(row: StubRow): StubDefinition;
  /** How its templates are read, with the helpers that they can call. */
  dialect: TemplateDialect;
  /** Builds the values that its templates can read. */
  createTemplateModel(context: TemplateContext): object;
}

/** A format whose files are in `mappings/`. */
export interface FileFormat extends StubFormat {
  /** Tells whether a parsed file is in this format. */
  detect(document: unknown): boolean;
  /**
   * Splits a file into stubs. Of two that match with the same priority, the later one wins.
   * `createId` gives a stub an id that is the same on every replica and after every reload.
   * Throws a MappingError if the file cannot be used.
   */
  read(file: StubFile, createId: (index: number) => string): ParsedStub[];
}

export interface ParsedStub {
  /** The loader adds `format` and `order`, and finds the `place` if it is left out. */
  row: Omit<StubRow, 'format' | 'order'>;
  /** Where the stub is in the document, so that a message can name its line. */
  path: (string | number)[];
}

export interface TemplateContext {
  view: RequestView;
  /** The variables in the request's path, still percent-encoded. */
  pathVariables: Record<string, string> | undefined;
  response: ResponseDefinition;
  /** The WebSocket message that is being answered. */
  message: string | undefined;
}
