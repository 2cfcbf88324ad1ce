import { decodeUtf8 } from '../../../../base/bytes.ts';
import { getOwn, isObject, type JsonObject, setOwn } from '../../../../base/json.ts';
import { lazy } from '../../../../base/memo.ts';
import { parseXmlTree, type XmlElement } from '../../../../core/codecs/formats/xml/parse.ts';
import { bodyKind } from '../../../../core/http/media-type.ts';
import { getHeader } from '../../../../core/http/message.ts';
import type { Part } from '../../../../core/http/multipart.ts';
import { addField, percentDecode } from '../../../../core/http/url-encoding.ts';
import { getHeaderValues, type RequestView } from '../../matching/request-view.ts';
import type { PathParameters } from './route-path.ts';

/** Brackets beyond this many are part of the name. */
const NESTED_NAME = /^([^[]+)((?:\[[^[\]]*\]){1,5})$/;

/** A second value under a name makes a list. */
function addValue(object: JsonObject, name: string, value: unknown): void {
  const old = getOwn(object, name);
  if (Array.isArray(old)) old.push(value);
  else setOwn(object, name, old === undefined ? value : [old, value]);
}

/** An object whose keys are all numbers stands for a list. */
function restoreLists(value: unknown): unknown {
  if (!isObject(value)) return value;
  const entries = Object.entries(value).map(([key, item]) => [key, restoreLists(item)] as const);
  const isList = entries.length > 0 && entries.every(([key]) => /^\d+$/.test(key));
  return isList ? entries.map(([, item]) => item) : Object.fromEntries(entries);
}

/** Reads names such as `a[b]`, `a[0]` and `a[]`. */
function nestFields(fields: Iterable<readonly [string, readonly unknown[]]>): JsonObject {
  const root: JsonObject = {};
  for (const [name, values] of fields) {
    const [, head = name, brackets] = NESTED_NAME.exec(name) ?? [];
    const keys = [head, ...(brackets?.slice(1, -1).split('][') ?? [])];
    values.forEach((value, i) => {
      const path = keys.map((key) => key || String(i));
      const last = path.pop() as string;
      let parent = root;
      for (const key of path) {
        if (!isObject(getOwn(parent, key))) setOwn(parent, key, {});
        parent = getOwn(parent, key) as JsonObject;
      }
      addValue(parent, last, value);
    });
  }
  return Object.fromEntries(Object.entries(root).map(([key, item]) => [key, restoreLists(item)]));
}

function describePart({ filename, headers, body }: Part): unknown {
  if (filename === undefined) return decodeUtf8(body);
  return { filename, mimetype: getHeader(headers, 'content-type'), size: body.length };
}

function describeElement({ attributes, children, text }: XmlElement): JsonObject {
  const object: JsonObject = {};
  if (attributes.size > 0) object._attributes = Object.fromEntries(attributes);
  if (text.trim() !== '') object._text = text;
  for (const child of children) addValue(object, child.name, describeElement(child));
  return object;
}

/** Returns undefined for a body of another type, and for one that cannot be read. */
function parseBody(view: RequestView): unknown {
  try {
    switch (bodyKind(view.contentType)) {
      case 'json':
        return JSON.parse(view.text);
      case 'form':
        return nestFields(view.form);
      case 'multipart': {
        const fields = new Map<string, unknown[]>();
        for (const part of view.parts) addField(fields, part.name, describePart(part));
        return nestFields(fields);
      }
      case 'xml': {
        const root = parseXmlTree(view.text);
        return { [root.name]: describeElement(root) };
      }
      default:
        return undefined;
    }
  } catch {
    return undefined;
  }
}

/** A request as the rules and templates of Mockoon see it. */
export class MockoonRequest {
  readonly view: RequestView;
  readonly parameters: PathParameters;
  readonly body = lazy((): unknown => parseBody(this.view));
  readonly query = lazy((): JsonObject => nestFields(this.view.query));

  constructor(view: RequestView, parameters: PathParameters) {
    this.view = view;
    this.parameters = parameters;
  }

  header(name: string): string | undefined {
    const values = getHeaderValues(this.view.request.headers, name);
    return values.length > 0 ? values.join(', ') : undefined;
  }

  cookie(name: string): string | undefined {
    const value = this.view.cookies.get(name)?.[0];
    return value && percentDecode(value.replace(/^"(.*)"$/, '$1'));
  }
}
