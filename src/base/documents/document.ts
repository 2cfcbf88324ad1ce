import { InputError } from '../input-error.ts';
import type { SourceFile } from '../source.ts';
import { decodeText, refuseForeignEncoding } from './decode.ts';
import { parseJsonc } from './jsonc.ts';
import { DocumentSyntaxError, type DuplicateKey, findLine, type Parsed } from './layout.ts';
import { parseYaml } from './yaml.ts';

export interface Document extends SourceFile {
  value: unknown;
  size: number;
  /** Keys given twice in one object, of which the last counts. */
  duplicates(): DuplicateKey[];
}

const LARGEST_MB = 256;
const LOOKS_LIKE_JSON = /^\s*(\/[/*]|[{[])/;

/** What a text is when it is plainly not the document that was meant. */
function mistakenContent(text: string): string | undefined {
  const start = text.slice(0, 2000).trimStart();
  if (start === '' && text.trim() === '') return 'is empty';
  if (/^(<!--.*?-->\s*|<\?xml.*?>\s*)*<(!doctype html|html|head|body)\b/is.test(start)) {
    return /sign.?in|log.?in|password|sso/i.test(text)
      ? 'is an HTML sign-in page, not YAML or JSON. If the address needs a token, give it with --spec-header'
      : 'is an HTML page, not YAML or JSON. Use the address of the raw file';
  }
  if (start.startsWith('version https://git-lfs'))
    return 'is a Git LFS pointer. Run "git lfs pull" to get the file';
  if (start.startsWith('{\\rtf')) return 'is rich text (RTF). Save it as plain text';
  if (start.startsWith('```')) return 'starts with a Markdown fence. Remove the lines with ```';
  return start.includes('\0') ? 'is a binary file, not YAML or JSON' : undefined;
}

function parse(text: string): Parsed {
  if (!LOOKS_LIKE_JSON.test(text)) return parseYaml(text);
  try {
    return parseJsonc(text);
  } catch (jsonFault) {
    // YAML's flow style looks the same, but leaves its keys without double quotes.
    if (/^\s*\{\s*[\w'#]/.test(text)) return parseYaml(text);
    throw jsonFault;
  }
}

/** Reads YAML or JSON as people save it. Throws an InputError that gives the file, the line and the cause. */
export function parseDocument(name: string, bytes: Uint8Array): Document {
  if (bytes.length > LARGEST_MB * 2 ** 20)
    throw new InputError(`${name} is larger than ${LARGEST_MB} MB. Split it.`);
  const text = decodeText(bytes);
  const mistake = mistakenContent(text);
  if (mistake) throw new InputError(`${name} ${mistake}.`);
  refuseForeignEncoding(name, bytes);
  try {
    const { value, layout, mayHaveDuplicates } = parse(text);
    return {
      name,
      value,
      size: text.length,
      lineOf: (pointer) => findLine(layout().root, pointer),
      duplicates: () => (mayHaveDuplicates ? layout().duplicates : []),
    };
  } catch (error) {
    if (error instanceof RangeError)
      throw new InputError(`${name} is nested too deeply to be read.`);
    if (!(error instanceof DocumentSyntaxError)) throw error;
    const conflict = text.split('\n').findIndex((line) => line.startsWith('<<<<<<< '));
    if (conflict >= 0)
      throw new InputError(`${name}:${conflict + 1}: the file has an unresolved merge conflict.`);
    const syntax = LOOKS_LIKE_JSON.test(text) ? 'JSON' : 'YAML';
    const spaced = text.split('\n').findIndex((line) => /^\s*(\u00a0|[\w"-]+:\u00a0)/.test(line));
    const hint = spaced < 0 ? '' : ` Line ${spaced + 1} has a no-break space.`;
    throw new InputError(`${name}:${error.line}: not valid ${syntax}: ${error.message}.${hint}`);
  }
}
