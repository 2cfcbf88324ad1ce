import type { Source } from '../../base/source.ts';
import type { Media, Parameter } from '../contract/model.ts';
import type { BodyKind } from '../http/media-type.ts';
import type { HeaderList } from '../http/message.ts';
import type { Path } from '../schema/errors.ts';
import type { Side } from '../schema/schema.ts';

/** Collects violations in how a body is written, which its decoded value cannot show. */
export interface ViolationReporter {
  readonly side: Side;
  add(
    rule: 'allowReserved' | 'form' | 'partType' | 'syntax',
    path: Path,
    expected: string,
    found: string,
    source?: Source,
  ): void;
  /** Checks the headers of a multipart part, which is at `path`. */
  checkHeaders(documented: readonly Parameter[], headers: HeaderList, path: Path): void;
  /** Says that the body is passed without a check. `reason` completes "not checked: …". */
  skip(reason: string): void;
}

/**
 * Reads and writes the bodies of one format. To add a format, put its codec in `formats/` and
 * list it in `codecs.ts`.
 *
 * @example
 * export const linesCodec: BodyCodec = {
 *   description: 'lines of text',
 *   matches: (essence) => essence === 'application/x-lines',
 *   decode: (bytes) => decodeUtf8(bytes).split('\n'),
 *   encode: (value) => asArray(value).join('\n'),
 * };
 */
export interface BodyCodec {
  /** Completes "expected …" in the violation for a body that cannot be decoded. */
  description: string;

  /**
   * Whether the codec handles a media type. `essence` is the type in lower case, without its
   * parameters. `kind` is its broad family, which a codec for one exact type can ignore.
   */
  matches(essence: string, kind: BodyKind): boolean;

  /**
   * Returns the value to validate, or undefined if this body cannot be checked. For a malformed
   * body it throws a SyntaxError whose message completes "found …". That message reaches logs,
   * so it must not quote the body. A format without `decode` is written but never checked.
   */
  decode?(
    bytes: Uint8Array,
    contentType: string,
    media: Media,
    reporter: ViolationReporter,
  ): unknown;

  /** Writes a value. A string result is sent as UTF-8. */
  encode(value: unknown, media: Media, contentType: string): string | Uint8Array;

  /** Whether the format can hold an object or a list. By default it can. */
  writesStructure?: false;
  /** Makes a body without a value, for a format whose content no schema describes. */
  createSample?(contentType: string, seed: number): Uint8Array;
  /** Whether a string example is encoded too. By default it is taken to be the finished body. */
  encodesStrings?: boolean;

  /** The Content-Type of what `encode` writes, where the documented type is not enough. */
  encodedContentType?(documentedType: string): string;

  /** Whether `charset=utf-8` is added to the Content-Type of a body that is not ASCII. */
  declaresCharset?: boolean;

  /** A parameter that the Content-Type of a request must have for its body to be decoded. */
  requiredParameter?: string;

  /** Whether zero bytes are a body in this format, such as an empty file or an empty form. */
  mayBeEmpty?: boolean;

  /** Whether schema errors are ignored in one top-level property of the decoded value. */
  skipsProperty?(decoded: unknown, name: string, media: Media): boolean;
}
