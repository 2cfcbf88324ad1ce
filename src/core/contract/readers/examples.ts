import { decodeUtf8, encodeUtf8 } from '../../../base/bytes.ts';
import { parseDocument } from '../../../base/documents/document.ts';
import { parseJsonWithSpellings } from '../../../base/documents/spellings.ts';
import { asString, tryParseJson } from '../../../base/json.ts';
import { bodyKind } from '../../http/media-type.ts';
import { getOutline } from '../../schema/outline.ts';
import type { Schema } from '../../schema/schema.ts';
import type { Example } from '../model.ts';
import type { Node, Reader } from './reader.ts';

/** What an example illustrates. */
export interface ExampleTarget {
  type: string;
  schema: Schema | undefined;
}

/** Many authors write the example of an object or a list as JSON text. */
export function parseJsonText(example: Example, { type, schema }: ExampleTarget): Example {
  const text = asString(example.value) ?? '';
  const mayBeJson = bodyKind(type) === 'json' || type.startsWith('*');
  if (!mayBeJson || !/^\s*[[{]/.test(text) || tryParseJson(text) === undefined) return example;
  if (getOutline(schema).types.has('string')) return example;
  const bytes = bodyKind(type) === 'json' ? encodeUtf8(text) : undefined;
  return { ...example, value: parseJsonWithSpellings(text), bytes: example.bytes ?? bytes };
}

/** Reads an Example Object that has only a `serializedValue` or an `externalValue`. */
function readSerialized(reader: Reader, { value, source }: Node, type: string): Example[] {
  const serialized = asString(value.serializedValue);
  const external = asString(value.externalValue);
  let bytes = serialized === undefined ? undefined : encodeUtf8(serialized);
  if (external !== undefined) bytes ??= reader.files.exampleFile(external, source);
  if (!bytes) return [];
  const text = decodeUtf8(bytes);
  if (bodyKind(type) !== 'json') return [{ value: text, bytes, source }];
  try {
    const { value: parsed } = parseDocument(external ?? 'serializedValue', bytes);
    // A file may be YAML, or JSON with comments or in another encoding. It is then written anew.
    const isPlainJson = !text.includes('\ufffd') && tryParseJson(text) !== undefined;
    return [{ value: parsed, bytes: isPlainJson ? bytes : undefined, source }];
  } catch (error) {
    reader.warn(source, `This example is skipped. ${(error as Error).message}`);
    return [];
  }
}

function readExampleObject(reader: Reader, node: Node, type: string): Example[] {
  const key = ['value', 'dataValue'].find((candidate) => node.value[candidate] !== undefined);
  if (!key) return readSerialized(reader, node, type);
  const serialized = asString(node.value.serializedValue);
  const bytes = serialized === undefined ? undefined : encodeUtf8(serialized);
  return reader.exampleUnder(node, key).map((example) => ({ ...example, bytes }));
}

/** Reads `examples` and `example` of an OpenAPI 3 media type, parameter or header. */
export function readExamples(reader: Reader, owner: Node, target: ExampleTarget): Example[] {
  const named = reader
    .objectsUnder(owner, 'examples')
    .flatMap(([name, node]) =>
      readExampleObject(reader, node, target.type).map((example) => ({ ...example, name })),
    );
  const all = [...named, ...reader.exampleUnder(owner, 'example')];
  return all.map((example) => parseJsonText(example, target));
}
