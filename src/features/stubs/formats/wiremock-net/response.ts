import { concatBytes, toBase64 } from '../../../../base/bytes.ts';
import type { Fields } from '../../../../base/fields.ts';
import { NO_BODY } from '../../../../core/http/message.ts';
import type { ResponseDefinition, Turn } from '../../definition.ts';
import { hasFixedHost } from '../../outgoing-calls.ts';
import type { Folders } from './body-files.ts';
import { fillHeaderList, readDelay, readHeaders, usesTransformer } from './content.ts';
import { compileBody, toBytes } from './response-body.ts';
import { readText } from './scalars.ts';
import { createFillerFactory, type Filler, VERBATIM } from './templates/filler.ts';
import { createModel, describeResponse } from './templates/model.ts';
import { compileWebhooks } from './webhooks.ts';

interface CompiledResponse {
  /** It is checked against a spec, and it is also what is sent if there is no `build`. */
  sample: ResponseDefinition;
  build?(turn: Turn): ResponseDefinition;
}

type Fault = (response: ResponseDefinition) => ResponseDefinition;

const REFUSED_KEYS = ['ProtoBufMessageType', 'ProxyUrlReplaceSettings', 'WebProxy'];
const IGNORED_KEYS = ['TrailingHeaders', 'X509Certificate2ThumbprintOrSubjectName'];
const GARBAGE_BYTES = 100;

function parseStatus(text: string): number | undefined {
  return /^\s*[2-9]\d\d\s*$/.test(text) ? Number(text) : undefined;
}

function readStatusText(fields: Fields, isTemplated: boolean): string {
  const text = readText(fields, 'StatusCode') ?? '200';
  if (parseStatus(text) || (isTemplated && text.includes('{{'))) return text;
  fields.warn('StatusCode', `"${text}" is not a final status code, so 200 is sent`);
  return '200';
}

function compileFault(fault: Fields | undefined): Fault | undefined {
  const type = fault && readText(fault, 'Type');
  if (!fault || type === undefined || type === 'NONE') return undefined;
  if (type !== 'EMPTY_RESPONSE' && type !== 'MALFORMED_RESPONSE_CHUNK') {
    fault.warn('Type', `The fault "${type}" is not known, and is ignored`);
    return undefined;
  }
  const rate = fault.number('Percentage') ?? 1;
  return (response) => {
    if (Math.random() >= rate) return response;
    const bytes = toBytes(response.body);
    const garbage = crypto.getRandomValues(new Uint8Array(GARBAGE_BYTES));
    const garbled = concatBytes([bytes.subarray(0, bytes.length / 2), garbage]);
    const text = toBase64(type === 'EMPTY_RESPONSE' ? NO_BODY : garbled);
    return { ...response, body: { kind: 'base64', text }, isDeliberate: true };
  };
}

function compileProxy(fields: Fields, baseUrl: string): CompiledResponse {
  if (!hasFixedHost(baseUrl)) fields.fail('ProxyUrl', '"ProxyUrl" must be an http or https URL');
  const proxy = { baseUrl, prefixToRemove: '', addedHeaders: [], removedHeaders: [] };
  return {
    sample: {
      status: 200,
      headers: [],
      wantsTemplating: false,
      delay: readDelay(fields),
      proxy: { ...proxy, isTrusted: hasFixedHost(baseUrl) },
    },
  };
}

function compileOwnAnswer(
  fields: Fields,
  folders: Folders | undefined,
  createFiller: (turn: Turn) => Filler,
): CompiledResponse {
  const isTemplated = usesTransformer(fields);
  const statusText = readStatusText(fields, isTemplated);
  const headers = readHeaders(fields);
  const body = compileBody(fields, folders, isTemplated);
  const fault = compileFault(fields.object('Fault'));
  const hasTags =
    isTemplated && [statusText, ...headers.flat()].some((text) => text.includes('{{'));
  const sample: ResponseDefinition = {
    status: parseStatus(statusText) ?? 200,
    headers: fillHeaderList(headers, VERBATIM),
    body: body.sample,
    wantsTemplating: false,
    isOpaque: hasTags || body.isOpaque,
    // A status that a template writes cannot be checked before it is served.
    isDeliberate: parseStatus(statusText) === undefined,
    delay: readDelay(fields),
  };
  if (!hasTags && !body.build && !fault) return { sample };

  function build(turn: Turn): ResponseDefinition {
    const filler = isTemplated ? createFiller(turn) : VERBATIM;
    const response = {
      status: parseStatus(filler.text(statusText)) ?? 200,
      headers: fillHeaderList(headers, filler),
      body: body.build?.(filler, turn.state) ?? body.sample,
      delay: sample.delay,
    };
    return fault?.(response) ?? response;
  }
  return { sample, build };
}

export function compileResponse(mapping: Fields, folders: Folders | undefined): CompiledResponse {
  const fields = mapping.object('Response') ?? mapping.fail('Response', '"Response" is missing');
  for (const key of REFUSED_KEYS) {
    if (fields.has(key)) fields.fail(key, `"${key}" is not supported`);
  }
  for (const key of IGNORED_KEYS) {
    if (fields.has(key)) fields.warn(key, `"${key}" is not supported, and is ignored`);
  }

  const createFiller = createFillerFactory();
  const proxyUrl = fields.text('ProxyUrl');
  const answer = proxyUrl
    ? compileProxy(fields, proxyUrl)
    : compileOwnAnswer(fields, folders, ({ view }) =>
        createFiller(createModel(view, mapping.value)),
      );
  const webhooks = compileWebhooks(mapping);
  if (webhooks.length === 0) return answer;

  function build(turn: Turn): ResponseDefinition {
    const response = answer.build?.(turn) ?? answer.sample;
    const model = createModel(turn.view, mapping.value);
    const filler = createFiller({ ...model, response: describeResponse(response) });
    return { ...response, webhooks: webhooks.map((create) => create(filler)) };
  }
  return { sample: answer.sample, build };
}
