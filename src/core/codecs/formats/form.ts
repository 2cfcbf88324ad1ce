import { asObject, isObject, stringifyJson } from '../../../base/json.ts';
import type { Media } from '../../contract/model.ts';
import { bodyKind, decodeCharset } from '../../http/media-type.ts';
import { type Fields, formDecode, parseForm } from '../../http/url-encoding.ts';
import { getOutline } from '../../schema/outline.ts';
import type { BodyCodec, ViolationReporter } from '../body-codec.ts';
import { isUncheckedField, readForm } from '../form-fields.ts';
import { percentEncode, writePairs } from '../write-styles.ts';

const RESERVED = /[:/?#[\]@$]/;

function checkReservedCharacters(fields: Fields, media: Media, reporter: ViolationReporter): void {
  for (const [name, { forbidsReserved, source }] of media.encoding) {
    if (!forbidsReserved) continue;
    const offending = fields.get(name)?.find((raw) => RESERVED.test(raw));
    const character = offending?.match(RESERVED)?.[0];
    if (character === undefined) continue;
    const expected = 'reserved characters to be percent-encoded';
    reporter.add('allowReserved', ['body', name], expected, `a plain "${character}"`, source);
  }
}

/** Any text parses as a form, so a bare value would otherwise pass as the name of a field. */
function checkHasFieldNames(text: string, { schema }: Media, reporter: ViolationReporter): void {
  if (!schema || text === '' || text.includes('=')) return;
  const names = [...getOutline(schema).propertyNames];
  if (names.length === 0 || names.includes(formDecode(text))) return;
  const path = names.length === 1 ? ['body', ...names] : ['body'];
  reporter.add('form', path, 'fields written as name=value', 'a value with no name', schema.source);
}

function writeField(name: string, value: unknown, { encoding }: Media): string[] {
  const declared = encoding.get(name);
  const isJson = declared ? bodyKind(declared.contentType ?? '') === 'json' : isObject(value);
  if (isJson) return [`${percentEncode(name)}=${percentEncode(stringifyJson(value))}`];
  return writePairs(name, value, declared ?? { style: 'form', explode: true });
}

/** Handles `application/x-www-form-urlencoded`. */
export const formCodec: BodyCodec = {
  description: 'a form',
  matches: (_, kind) => kind === 'form',

  decode(bytes, contentType, media, reporter) {
    const text = decodeCharset(bytes, contentType);
    const fields = parseForm(text);
    checkReservedCharacters(fields, media, reporter);
    checkHasFieldNames(text, media, reporter);
    return readForm(fields, media, reporter.side);
  },

  encode(value, media) {
    const fields = Object.entries(asObject(value));
    return fields.flatMap(([name, field]) => writeField(name, field, media)).join('&');
  },

  mayBeEmpty: true,
  skipsProperty: isUncheckedField,
};
