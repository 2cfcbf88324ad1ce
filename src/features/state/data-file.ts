import { decodeUtf8, encodeUtf8, equalBytes } from '../../base/bytes.ts';
import { decodeText } from '../../base/documents/decode.ts';
import { type Document, parseDocument } from '../../base/documents/document.ts';
import { refuseNewerFormat } from '../../base/documents/format-version.ts';
import { InputError } from '../../base/input-error.ts';
import { asObject, isObject, type JsonObject, tryParseJson } from '../../base/json.ts';
import { lazy } from '../../base/memo.ts';
import { readLocalFile } from '../../core/platform/locations.ts';
import { getFiles } from '../../core/platform/platform.ts';
import { DataText } from './data-text.ts';

const DATA_VERSION = 1;
const BYTE_ORDER_MARK = '\ufeff';
const CARRIAGE_RETURN = 0x0d;

function isYamlOrHasComments(text: string): boolean {
  if (tryParseJson(text) !== undefined) return false;
  const hasComments = /^\s*(\/[/*]|#)|\s\/[/*] /m.test(text);
  const startsLikeJson = /^\s*\{/.test(text);
  return hasComments || !startsLikeJson;
}

/** Reads and saves the file that `--data` names. */
export class DataFile {
  readonly path: string;
  document!: Document;
  data: JsonObject = {};
  /** These collections were saved since the file was read, so they differ from `data`. */
  readonly savedNames = new Set<string>();
  readonly #willSave: boolean;
  /** What the file held when it was last read or written. */
  #bytes: Uint8Array | undefined;
  #getText!: () => DataText;
  #style = { byteOrderMark: '', lineEnd: '\n' };

  constructor(path: string, willSave: boolean) {
    if (/\.[cm]?[jt]s$/.test(path)) {
      throw new InputError(`${path} is a program. Let it write JSON, and give that to --data.`);
    }
    this.path = path;
    this.#willSave = willSave;
    this.refresh();
  }

  /**
   * Reads the file, and tells whether someone else has changed it.
   * Throws an InputError if it cannot be used.
   */
  refresh(): boolean {
    const { path } = this;
    const bytes = readLocalFile(path);
    if (this.#bytes && equalBytes(this.#bytes, bytes)) return false;

    const document = parseDocument(path, bytes);
    const data = document.value;
    if (!isObject(data)) {
      throw new InputError(`${path}:1: expected an object of collections, such as {"posts": []}.`);
    }
    refuseNewerFormat(path, 'a data file', asObject(data.$apimock).version, DATA_VERSION);
    // Only saving needs the text, and a large file takes time to decode.
    const text = this.#willSave ? decodeText(bytes) : '{}';
    if (isYamlOrHasComments(text)) {
      throw new InputError(
        `${path} is YAML or has comments, which --save would lose. Make it plain JSON.`,
      );
    }

    const hasByteOrderMark = decodeUtf8(bytes.subarray(0, 3)) === BYTE_ORDER_MARK;
    this.#style = {
      byteOrderMark: hasByteOrderMark ? BYTE_ORDER_MARK : '',
      lineEnd: bytes.includes(CARRIAGE_RETURN) ? '\r\n' : '\n',
    };
    this.#getText = lazy(() => new DataText(text, data));
    this.#bytes = bytes;
    this.document = document;
    this.data = data;
    this.savedNames.clear();
    return true;
  }

  /** Writes these collections, and leaves the rest of the file as it is. */
  save(collections: ReadonlyMap<string, unknown>): void {
    const { byteOrderMark, lineEnd } = this.#style;
    const text = this.#getText().withCollections(collections);
    const bytes = encodeUtf8(byteOrderMark + text.replaceAll('\n', lineEnd));
    getFiles().write(this.path, bytes);
    this.#bytes = bytes;
    for (const name of collections.keys()) this.savedNames.add(name);
  }
}
