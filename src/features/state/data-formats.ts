import { decodeText } from '../../base/documents/decode.ts';
import { type Document, detectSyntax, parseDocument } from '../../base/documents/document.ts';
import { scanJson } from '../../base/documents/json-tokens.ts';
import { InputError } from '../../base/input-error.ts';

export type DataDocument = Pick<Document, 'name' | 'value' | 'findLine'>;

/** A kind of file that `--data` takes. */
export interface DataFormat {
  read(path: string, bytes: Uint8Array): DataDocument | Promise<DataDocument>;
  /** Throws an InputError if saving to the file would lose something that it holds. */
  assertSavable(path: string, bytes: Uint8Array): void;
  /** Reads the key of an object as it is written in the file. */
  parseKey(text: string): string;
}

const NOT_FINITE = /^[+-]?(Infinity|NaN)$/;

function assertOnlyJsonValues(path: string, text: string): void {
  for (const token of scanJson(text)) {
    const isComment = token.kind === 'comment';
    if (!isComment && !NOT_FINITE.test(token.text)) continue;
    const line = text.slice(0, token.start).split('\n').length;
    const found = isComment ? 'comments' : token.text;
    throw new InputError(
      `${path}:${line}: the file has ${found}, which --save would lose. Edit it, or drop --save.`,
    );
  }
}

const JSON_OR_YAML: DataFormat = {
  read: (path, bytes) => parseDocument(path, bytes),
  assertSavable(path, bytes) {
    const text = decodeText(bytes);
    if (detectSyntax(text) === 'yaml') {
      throw new InputError(
        `${path} is YAML or has comments, which --save would lose. Make it plain JSON.`,
      );
    }
    assertOnlyJsonValues(path, text);
  },
  parseKey: JSON.parse,
};

async function loadJson5(): Promise<DataFormat> {
  const { JSON5_PARSER, parseJson5Key } = await import('../../base/documents/json5.ts');
  return {
    read: (path, bytes) => parseDocument(path, bytes, JSON5_PARSER),
    assertSavable: (path, bytes) => assertOnlyJsonValues(path, decodeText(bytes)),
    parseKey: parseJson5Key,
  };
}

/** Chooses the format by the file's extension, and loads only that one. */
export async function loadDataFormat(path: string, willSave: boolean): Promise<DataFormat> {
  if (/\.json5$/i.test(path)) return loadJson5();
  if (!/\.[cm]?[jt]s$/i.test(path)) return JSON_OR_YAML;
  if (willSave) {
    throw new InputError(
      `${path} is a program, which --save would overwrite. Drop --save, or give a JSON file.`,
    );
  }
  const { runDataProgram } = await import('./data-program.ts');
  return { ...JSON_OR_YAML, read: runDataProgram };
}
