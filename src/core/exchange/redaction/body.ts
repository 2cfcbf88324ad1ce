import {
  decodeLatin1,
  decodeUtf8,
  decodeUtf16,
  encodeLatin1,
  encodeUtf8,
  encodeUtf16,
  isUtf8,
  toHex,
} from '../../../base/bytes.ts';
import { bodyKind, parseParameters } from '../../http/media-type.ts';
import type { Outline } from '../../schema/outline.ts';
import { marksSecret } from '../../schema/secrets.ts';
import { redactJson } from './json.ts';
import { redactMarkup } from './markup.ts';
import { isSecretValue, type Place, type Policy, REDACTED } from './policy.ts';
import { redactForm, redactText } from './text.ts';

export interface BodySettings {
  policy: Policy;
  outline?: Outline;
  /** What is known of the whole body. */
  place?: Place;
  /** The JSON text that stands in for a number that is a credential. */
  numberPlaceholder: string;
}

/** JSON in a string in a form in a part, and so on. What lies deeper is scanned as plain text. */
const MAX_EMBEDDING = 8;
const LOOKS_LIKE_JSON = /^\s*[{[]/;

/** Hides the credentials in a string, which may itself be JSON or XML. */
export function redactString(
  text: string,
  settings: BodySettings,
  depth = 0,
  isDocument = false,
): string {
  const { policy } = settings;
  if (depth < MAX_EMBEDDING && LOOKS_LIKE_JSON.test(text)) {
    return redactJsonText(text, settings, depth);
  }
  return redactText(text.includes('<') ? redactMarkup(text, policy) : text, policy, isDocument);
}

function redactJsonText(text: string, settings: BodySettings, depth: number): string {
  const inner = { ...settings, outline: undefined, place: undefined };
  const { redacted, isWellFormed } = redactJson(text, {
    ...settings,
    redactString: (value) => redactString(value, inner, depth + 1),
  });
  return isWellFormed ? redacted : redactString(redacted, inner, MAX_EMBEDDING, depth === 0);
}

function redactPart(part: string, settings: BodySettings, depth: number): string {
  const { policy } = settings;
  const [, head, content, end] = /^(.*?\r?\n\r?\n)(.*?)(\r?\n)$/s.exec(part) ?? [];
  if (head === undefined || content === undefined) return part;
  const name = /[;\s]name=(?:"([^"]*)"|([^\s;]*))/i.exec(head)?.slice(1).join('') ?? '';
  if (isSecretValue(content, policy.ofParameter(name), policy)) return head + REDACTED + end;
  const type = /^content-type:(.*)/im.exec(head)?.[1]?.trim() ?? '';
  const inner = { ...settings, outline: settings.outline?.property(name) };
  return head + decodeLatin1(redactBytes(encodeLatin1(content), type, inner, depth + 1)) + end;
}

function redactDocument(text: string, type: string, settings: BodySettings, depth: number): string {
  const { policy, outline } = settings;
  const kind = bodyKind(type);
  if (kind === 'json' || kind === 'sequence') return redactJsonText(text, settings, depth);
  if (outline?.members.some(marksSecret) && isSecretValue(text, 'marked', policy)) return REDACTED;
  // curl sends JSON as a form unless it is told otherwise.
  if (kind === 'form' && !LOOKS_LIKE_JSON.test(text)) {
    return redactForm(text, policy, (value) =>
      redactString(value, { ...settings, outline: undefined }, depth + 1),
    );
  }
  return redactString(text, settings, depth, true);
}

/**
 * Applies an edit to the text of a body, in the body's own encoding. Bytes that are no text stay as
 * they are.
 */
export function editText(
  bytes: Uint8Array,
  type: string,
  edit: (text: string) => string,
): Uint8Array {
  const charset = parseParameters(type).get('charset')?.toLowerCase() ?? '';
  const mark = toHex(bytes.subarray(0, 2));
  if (
    (charset.startsWith('utf-16') || mark === 'fffe' || mark === 'feff') &&
    bytes.length % 2 === 0
  ) {
    const isBigEndian = mark === 'feff' || charset === 'utf-16be';
    const text = decodeUtf16(bytes, isBigEndian);
    const edited = edit(text);
    return edited === text ? bytes : encodeUtf16(edited, isBigEndian);
  }
  const isUnicode = isUtf8(bytes);
  const isBinary =
    !isUnicode || bytes.includes(0) || decodeLatin1(bytes.subarray(0, 5)) === '%PDF-';
  if (isBinary && bodyKind(type) === 'binary' && !/^multipart\//i.test(type)) return bytes;
  const text = isUnicode ? decodeUtf8(bytes) : decodeLatin1(bytes);
  const edited = edit(text);
  if (edited === text) return bytes;
  return isUnicode ? encodeUtf8(edited) : encodeLatin1(edited);
}

/** Hides the credentials in a decompressed body, and leaves all its other bytes as they are. */
export function redactBytes(
  bytes: Uint8Array,
  type: string,
  settings: BodySettings,
  depth = 0,
): Uint8Array {
  const boundary =
    /^multipart\//i.test(type) && depth < MAX_EMBEDDING
      ? parseParameters(type).get('boundary')
      : undefined;
  if (!boundary) {
    return editText(bytes, type, (text) => redactDocument(text, type, settings, depth));
  }
  const parts = decodeLatin1(bytes).split(`--${boundary}`);
  return encodeLatin1(parts.map((part) => redactPart(part, settings, depth)).join(`--${boundary}`));
}
