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

/** The file of `--data`. */
export class DataFile {
  readonly path: string;
  document!: Document;
  data: JsonObject = {};
  /** What the file held when we last read or wrote it. */
  #bytes: Uint8Array | undefined;
  #text!: () => DataText;
  #style = { byteOrderMark: '', lineEnd: '\n' };
  /** The collections that have been saved since the file was read, and so differ from `data`. */
  readonly savedNames = new Set<string>();
  readonly #willSave: boolean;

  constructor(path: string, willSave: boolean) {
    if (/\.[cm]?[jt]s$/.test(path))
      throw new InputError(`${path} is a program. Let it write JSON, and give that to --data.`);
    this.path = path;
    this.#willSave = willSave;
    this.refresh();
  }

  /** Reads the file, and says whether someone else has changed it. Throws an InputError if it cannot be used. */
  refresh(): boolean {
    const bytes = readLocalFile(this.path);
    if (this.#bytes && equalBytes(this.#bytes, bytes)) return false;
    const document = parseDocument(this.path, bytes);
    if (!isObject(document.value))
      throw new InputError(
        `${this.path}:1: expected an object of collections, such as {"posts": []}.`,
      );
    refuseNewerFormat(
      this.path,
      'a data file',
      asObject(document.value.$apimock).version,
      DATA_VERSION,
    );
    const text = this.#willSave ? decodeText(bytes) : '{}';
    if (
      tryParseJson(text) === undefined &&
      (/^\s*(\/[/*]|#)|\s\/[/*] /m.test(text) || !/^\s*\{/.test(text))
    ) {
      throw new InputError(
        `${this.path} is YAML or has comments, which --save would lose. Make it plain JSON.`,
      );
    }
    const { value } = document;
    this.#text = lazy(() => new DataText(text, value));
    this.#style = {
      byteOrderMark: decodeUtf8(bytes.subarray(0, 3)) === '\ufeff' ? '\ufeff' : '',
      lineEnd: bytes.includes(0x0d) ? '\r\n' : '\n',
    };
    this.savedNames.clear();
    [this.#bytes, this.document, this.data] = [bytes, document, document.value];
    return true;
  }

  /** Whatever the file has beside these collections stays. */
  save(collections: ReadonlyMap<string, unknown>): void {
    const { byteOrderMark, lineEnd } = this.#style;
    const bytes = encodeUtf8(
      byteOrderMark + this.#text().with(collections).replaceAll('\n', lineEnd),
    );
    getFiles().write(this.path, bytes);
    this.#bytes = bytes;
    for (const name of collections.keys()) this.savedNames.add(name);
  }
}
