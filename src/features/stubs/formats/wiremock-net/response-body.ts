import {
  encodeLatin1,
  encodeUtf8,
  encodeUtf16,
  fromBase64,
  toBase64,
} from '../../../../base/bytes.ts';
import { decodeText } from '../../../../base/documents/decode.ts';
import { errorMessage } from '../../../../base/error-message.ts';
import type { Fields } from '../../../../base/fields.ts';
import type { State } from '../../../../core/store/store.ts';
import type { ResponseDefinition } from '../../definition.ts';
import { FILES } from '../../tables.ts';
import { type Folders, readMappedFile } from './body-files.ts';
import { compileTextBody } from './content.ts';
import { readFlag, readText } from './scalars.ts';
import { type Filler, VERBATIM } from './templates/filler.ts';

type Body = ResponseDefinition['body'];

interface CompiledBody {
  sample?: Body;
  /** The sample does not show what is sent. */
  isOpaque?: boolean;
  build?(filler: Filler, state: State): Body;
}

const UTF8_CODE_PAGE = 65001;
const ENCODERS = new Map<number, (text: string) => Uint8Array>([
  [1200, (text) => encodeUtf16(text, false)],
  [1201, (text) => encodeUtf16(text, true)],
  [20127, (text) => encodeLatin1(text.replace(/[\u0080-\uffff]/g, '?'))],
  [28591, (text) => encodeLatin1(text.replace(/[\u0100-\uffff]/g, '?'))],
]);

const fromBytes = (bytes: Uint8Array): Body => ({ kind: 'base64', text: toBase64(bytes) });

export const toBytes = (body: Body): Uint8Array =>
  body?.kind === 'base64' ? fromBase64(body.text) : encodeUtf8(body?.text ?? '');

function compileEncoder(fields: Fields): (text: string) => Body {
  const codePage = fields.object('BodyEncoding')?.number('CodePage') ?? UTF8_CODE_PAGE;
  const encode = ENCODERS.get(codePage);
  if (encode) return (text) => fromBytes(encode(text));
  if (codePage !== UTF8_CODE_PAGE) {
    fields.warn('BodyEncoding', `The code page ${codePage} is not supported, so UTF-8 is sent`);
  }
  return (text) => ({ kind: 'text', text });
}

function readBytesBody(fields: Fields): Body {
  const written = fields.value.BodyAsBytes;
  if (Array.isArray(written)) return fromBytes(Uint8Array.from(written));
  const text = fields.text('BodyAsBytes') ?? '';
  if (/[^\w\s+/=]/.test(text)) fields.fail('BodyAsBytes', '"BodyAsBytes" must be base64');
  return { kind: 'base64', text };
}

function compileFileBody(
  fields: Fields,
  written: string,
  folders: Folders | undefined,
  isTemplated: boolean,
): CompiledBody {
  const fillsContent = isTemplated && readFlag(fields, 'UseTransformerForBodyAsFile');
  const build: CompiledBody['build'] = (filler, state) => {
    const name = filler.text(written);
    const uploaded = state.rows(FILES).get(name);
    const bytes = uploaded ? fromBase64(uploaded) : readMappedFile(folders, name, written);
    return fillsContent ? { kind: 'text', text: filler.file(decodeText(bytes)) } : fromBytes(bytes);
  };
  if (isTemplated && written.includes('{{')) return { isOpaque: true, build };
  try {
    return { sample: fromBytes(readMappedFile(folders, written)), isOpaque: fillsContent, build };
  } catch (error) {
    // The file may still be written or uploaded before the first request.
    fields.warn('BodyAsFile', errorMessage(error).replace(/\.$/, ''));
    return { isOpaque: true, build };
  }
}

export function compileBody(
  fields: Fields,
  folders: Folders | undefined,
  isTemplated: boolean,
): CompiledBody {
  fields.oneOf(['BodyAsBytes', 'Body', 'BodyAsJson', 'BodyAsFile']);
  if (fields.has('BodyAsBytes')) return { sample: readBytesBody(fields) };
  const fillText = compileTextBody(fields);
  if (fillText) {
    const encode = compileEncoder(fields);
    const text = fillText(VERBATIM);
    if (!isTemplated || !text.includes('{{')) return { sample: encode(text) };
    return { isOpaque: true, build: (filler) => encode(fillText(filler)) };
  }
  const fileName = readText(fields, 'BodyAsFile');
  return fileName === undefined ? {} : compileFileBody(fields, fileName, folders, isTemplated);
}
